/** For a target that is a ceiling or a condition, in the words of `againstTarget`. */
export function verdict(isMet: boolean): string {
  return isMet ? 'met' : 'MISSED';
}

/** `VIX, VXX or SPX`. */
export function listOf(words: readonly string[], conjunction: 'and' | 'or' = 'and'): string {
  const [rest, last] = [words.slice(0, -1).join(', '), words.at(-1) ?? ''];
  return rest === '' ? last : `${rest} ${conjunction} ${last}`;
}

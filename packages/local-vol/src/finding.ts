/** A finding that is grave degrades the record. Any other is a note. */
export interface Finding {
  sentence: string;
  isGrave: boolean;
  /** The expiries that it puts in doubt, grave or not, if it leaves the others sound. */
  expiries?: string[];
}

export function grave(sentence: string, expiries?: string[]): Finding {
  return { sentence, isGrave: true, expiries };
}

export function note(sentence: string): Finding {
  return { sentence, isGrave: false };
}

export function percent(fraction: number, digits = 0): string {
  return `${(100 * fraction).toFixed(digits)}%`;
}

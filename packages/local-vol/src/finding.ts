/** A finding that is grave degrades the record. Any other is a note. */
export interface Finding {
  sentence: string;
  isGrave: boolean;
}

export function grave(sentence: string): Finding {
  return { sentence, isGrave: true };
}

export function note(sentence: string): Finding {
  return { sentence, isGrave: false };
}

export function percent(fraction: number, digits = 0): string {
  return `${(100 * fraction).toFixed(digits)}%`;
}

const MONTHS = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
];

/** Reads an English month name or its first three letters or more. January is 1. */
export function monthNumber(name: string): number | undefined {
  const start = name.toLowerCase();
  const index = start.length < 3 ? -1 : MONTHS.findIndex((month) => month.startsWith(start));
  return index < 0 ? undefined : index + 1;
}

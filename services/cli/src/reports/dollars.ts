const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0, signDisplay: 'negative' });

/** Whole dollars with thousands marked. A figure that does not exist shows as a dash. */
export function dollars(amount: number | null | undefined): string {
  return amount === null || amount === undefined ? '-' : WHOLE.format(amount);
}

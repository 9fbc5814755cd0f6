/** A figure that does not exist shows as a dash, never as zero. */
export type Figure = number | null | undefined;

export const NO_FIGURE = '–';
const MINUS = '−';

const formats = new Map<number, Intl.NumberFormat>();

export function exists(value: Figure): value is number {
  return typeof value === 'number' && Number.isFinite(value);
}

export function fixed(value: Figure, digits = 2): string {
  if (!exists(value)) return NO_FIGURE;
  const format =
    formats.get(digits) ??
    new Intl.NumberFormat('en-US', {
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
    });
  formats.set(digits, format);
  const text = format.format(Math.abs(value));
  return value < 0 && /[1-9]/.test(text) ? MINUS + text : text;
}

export function signed(value: Figure, digits = 2): string {
  const text = fixed(value, digits);
  return exists(value) && value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

export function percent(fraction: Figure, digits = 1): string {
  return exists(fraction) ? `${fixed(100 * fraction, digits)}%` : NO_FIGURE;
}

export function signedPercent(fraction: Figure, digits = 2): string {
  return exists(fraction) ? `${signed(100 * fraction, digits)}%` : NO_FIGURE;
}

export function dollars(amount: Figure): string {
  return fixed(amount, 0).replace(/\d/, '$$$&');
}

export function signedDollars(amount: Figure): string {
  return signed(amount, 0).replace(/\d/, '$$$&');
}

/** As few digits as show the value: a strike, a tick or a model's parameter. */
export function plain(value: number, significant = 6): string {
  return String(Number(value.toPrecision(significant))).replace(/^-/, MINUS);
}

export function milliseconds(time: Figure): string {
  return exists(time) ? `${fixed(time, time < 10 ? 1 : 0)} ms` : NO_FIGURE;
}

export function difference(value: Figure, base: Figure): number | null {
  return exists(value) && exists(base) ? value - base : null;
}

export function relativeChange(value: Figure, base: Figure): number | null {
  return exists(value) && exists(base) && base !== 0 ? value / base - 1 : null;
}

/** The class that colours a gain or a loss. */
export function toneOf(change: Figure): string {
  if (!exists(change) || change === 0) return '';
  return change > 0 ? 'up' : 'down';
}

export function counted(count: number, noun: string): string {
  return `${fixed(count, 0)} ${noun}${count === 1 ? '' : 's'}`;
}

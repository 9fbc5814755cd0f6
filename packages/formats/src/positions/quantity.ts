import { BadRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import type { HoldingRow } from './row.ts';
import { LONG, RIGHT, SHORT } from '../contract-words.ts';

export const hasSize = (row: HoldingRow): boolean =>
  (['quantity', 'long', 'short'] as const).some((field) => row.text(field) !== undefined);

/** Brokers write a short with a minus sign, a side, both, or a column of its own. Throws `BadRow`. */
export function readQuantity(row: HoldingRow): number {
  // Some write the side into the quantity, as in `10 Short`.
  const worded = /\b(?:LONG|SHORT)\b/i.exec(row.text('quantity') ?? '')?.[0];
  const size = row.amount('quantity', worded) ?? netOf(row);
  if (size === undefined) throw new BadRow('bad-field', 'the quantity is missing');
  // Some put the side before the type, as in `Short Call`. A type of `S` is a stock.
  const phrase = [row.words('type'), row.words('right')].find(
    (words) => words.length > 2 && SHORT.test(words),
  );
  const given = worded?.toUpperCase() ?? row.words('side');
  const side = given === '' || RIGHT.test(given) ? phrase : given;
  if (side === undefined || size === 0) return size;
  if (SHORT.test(side)) return -Math.abs(size);
  if (!LONG.test(side)) {
    throw new BadRow('bad-field', `side must be long or short, not ${quoted(side)}`);
  }
  if (size < 0) throw new BadRow('bad-field', `a long position cannot be ${size}`);
  return size;
}

/** The long column less the short one. */
export function netOf(row: HoldingRow): number | undefined {
  const [long, short] = [row.amount('long'), row.amount('short')];
  return (long ?? short) === undefined ? undefined : (long ?? 0) - Math.abs(short ?? 0);
}

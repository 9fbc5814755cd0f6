import { findFutureSpec } from '@vixd/market';
import { BadRow } from './cells/bad-row.ts';
import { quoted, toCode } from './cells/cell-text.ts';
import { readRight } from './quotes/option-terms.ts';
import { optionSymbol, readTicker } from './symbol.ts';
import type { Row } from './table/row.ts';

export interface Holding {
  symbol: string;
  /** Negative for a short position. */
  quantity: number;
  price?: number;
}

const MAX_AMOUNT = 1e12;
const LONG = /^(?:L|LONG|B|BUY|BOUGHT|BOT)$/;
const SHORT = /^(?:S|SHORT|SELL|SOLD|SLD)$/;
const RIGHT = /^(?:C|P|CALLS?|PUTS?)$/;

/** What one row of a position file holds. Throws `BadRow`. */
export function readHolding(row: Row, written: string): Holding {
  if (written === '') throw new BadRow('bad-field', 'the symbol is missing');
  const [size, price] = [readAmount(row, 'quantity'), readAmount(row, 'price')];
  if (size === undefined) throw new BadRow('bad-field', 'the quantity is missing');
  const holding = { symbol: wholeSymbol(row, written), quantity: signed(size, row.code('side')) };
  return price === undefined ? holding : { ...holding, price };
}

function readAmount(row: Row, field: 'quantity' | 'price'): number | undefined {
  const amount = row.number(field);
  if (row.text(field)?.endsWith('%')) throw new BadRow('bad-field', `${field} is a percentage`);
  if (Math.abs(amount ?? 0) > MAX_AMOUNT) throw new BadRow('bad-field', `${field} is too large`);
  return amount;
}

/** Brokers write a short position with a side, a minus sign or both. Some call the right a side. */
function signed(size: number, side: string | undefined): number {
  if (side === undefined || size === 0 || RIGHT.test(side)) return size;
  if (SHORT.test(side)) return -Math.abs(size);
  if (!LONG.test(side)) {
    throw new BadRow('bad-field', `side must be long or short, not ${quoted(side)}`);
  }
  if (size < 0) throw new BadRow('bad-field', `a long position cannot be ${size}`);
  return size;
}

/** A ticker beside an expiry or a strike names a derivative, and must not pass for the ticker. */
function wholeSymbol(row: Row, written: string): string {
  const code = toCode(written);
  const isFuture = findFutureSpec(code) !== undefined;
  const root = isFuture ? code : readTicker(code)?.symbol;
  if (root === undefined) return written;
  const [expiry, strike] = [row.date('expiry'), row.number('strike')];
  if (expiry === undefined && !strike) return written;
  if (isFuture && expiry && !strike) return `${root} ${expiry}`;
  const right = readRight(row);
  if (expiry && strike && right) return optionSymbol(root, { expiry, strike, right });
  throw new BadRow('bad-field', `an option on ${root} needs an expiry, a strike and a right`);
}

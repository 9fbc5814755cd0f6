import { daysBetween, findFutureSpec, VIX_OPTIONS, type Calendar } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import type { CellReader } from '../cells/cell-reader.ts';
import { quoted, toCode } from '../cells/cell-text.ts';
import type { PositionField } from '../layouts/positions.ts';
import { readMonth } from '../symbol-spellings.ts';
import { optionExpiry, optionSymbol, parseSymbol, readTicker, type Contract } from '../symbol.ts';

export interface Holding {
  symbol: string;
  /** Negative for a short position. */
  quantity: number;
  price?: number;
  /** Why the row may not mean what it was taken for. */
  doubt?: string;
}

export interface HoldingRow {
  text: (field: PositionField) => string | undefined;
  cells: CellReader;
  calendar: Calendar;
}

const MAX_AMOUNT = 1e12;
const LONG = /^(?:L|LONG|B|BUY(?: TO \w+)?|BOUGHT|BOT|BT[OC])$/;
export const SHORT = /^(?:S|SHORT|SELL(?: TO \w+| SHORT)?|SOLD|SLD|ST[OC])$/;
export const RIGHT = /^(?:C|P|CALLS?|PUTS?)$/;

/** For comparing spellings. The decade of a one-digit year does not matter there. */
export function contractOf(text: string | undefined, calendar: Calendar): Contract | undefined {
  const today = new Date().toISOString().slice(0, 10);
  return text ? parseSymbol(text, today, calendar).contract : undefined;
}

/** What one row of a position file holds. Throws `BadRow`. */
export function readHolding(row: HoldingRow, written: string): Holding {
  if (written === '') throw new BadRow('bad-field', 'the symbol is missing');
  const size = readAmount(row, 'quantity');
  if (size === undefined) throw new BadRow('bad-field', 'the quantity is missing');
  const type = toCode(row.text('type') ?? '');
  const side = row.text('side') ?? (type.length > 1 && SHORT.test(type) ? type : undefined);
  const symbol = wholeSymbol(row, written);
  return { symbol, quantity: signed(size, side && toCode(side)) };
}

export function readAmount({ text, cells }: HoldingRow, field: PositionField): number | undefined {
  const written = text(field);
  if (written === undefined) return undefined;
  const amount = cells.number(written, field);
  if (written.endsWith('%')) throw new BadRow('bad-field', `${field} is a percentage`);
  if (Math.abs(amount) > MAX_AMOUNT) throw new BadRow('bad-field', `${field} is too large`);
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

/** A ticker beside a contract's name or terms must not pass for the ticker's shares. */
function wholeSymbol(row: HoldingRow, written: string): string {
  const { text, cells, calendar } = row;
  const code = toCode(written).replace(/^\//, '');
  const root = findFutureSpec(code) ? code : readTicker(code)?.symbol;
  if (root === undefined) return written;
  const contract = text('contract');
  if (contract && /\d{6}|^\/?VX.*\d/i.test(contract) && /^\W?[A-Z]/i.test(contract))
    return contract;
  for (const name of [contract, text('description')]) {
    if (name && 'expiry' in (contractOf(name, calendar) ?? {})) return name;
  }
  const [date, strike] = [text('expiry'), readAmount(row, 'strike')];
  const right = [text('right'), text('type'), text('side')]
    .map((word) => toCode(word ?? ''))
    .find((word) => RIGHT.test(word));
  const words = `${text('type')} ${contract} ${text('description')}`;
  const isOption =
    !!strike ||
    RIGHT.test(toCode(text('right') ?? '')) ||
    /\b(?:OPT|OPTIONS?|CALL|PUT)\b/i.test(`${words} ${right}`);
  if (date === undefined && !isOption) return written;
  const expiry = date && (readMonth(date) ?? cells.date(date, 'expiry'));
  if (expiry && !isOption && (findFutureSpec(root) ?? root === VIX_OPTIONS.symbol)) {
    const future = findFutureSpec(root) ? root : 'VX';
    if (typeof expiry !== 'string')
      return `${future} ${calendar.monthlyExpiry(expiry.year, expiry.month)}`;
    // A spreadsheet turns a month into its first day.
    const isMonth = expiry.endsWith('-01') && calendar.expiries(expiry, expiry).length === 0;
    return `${future} ${isMonth ? expiry.slice(0, 7) : expiry}`;
  }
  if (expiry && strike && right) {
    const terms = { strike, right: right.startsWith('C') ? 'C' : 'P' } as const;
    return optionSymbol(root, { ...terms, expiry: optionExpiry(root, expiry, calendar) });
  }
  throw new BadRow('bad-field', `an option on ${root} needs an expiry, a strike and a right`);
}

/** Where the rest of a row contradicts its holding. Throws `BadRow` for a cell that is unreadable. */
export function contradiction(row: HoldingRow, { symbol, quantity }: Holding): string | undefined {
  const { text, cells, calendar } = row;
  const checked = ['multiplier', 'value', 'strike', 'expiry'] as const;
  const contract = checked.some(text) ? contractOf(symbol, calendar) : undefined;
  if (!contract) return undefined;
  const [multiplier, value, strike] = checked.slice(0, 3).map((field) => readAmount(row, field));
  if (multiplier && multiplier !== contract.multiplier)
    return `its multiplier is ${contract.multiplier}, but the file says ${multiplier}`;
  if (contract.kind !== 'future' && quantity > 0 && (value ?? 0) < 0)
    return 'its quantity is long, but its value is negative';
  if (contract.kind !== 'option') return undefined;
  if (strike && Math.abs(strike - contract.strike) > 0.01)
    return `strike ${strike} is not the one in its symbol`;
  const date = text('expiry');
  return date &&
    !readMonth(date) &&
    Math.abs(daysBetween(cells.date(date, 'expiry'), contract.expiry)) > 3
    ? `expiry ${date} is not the one in its symbol`
    : undefined;
}

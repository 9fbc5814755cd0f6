import { daysBetween, splitRoot, type IsoDate, type Right } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import { readTicker, type OptionContract } from '../symbol.ts';
import type { Field } from '../table/columns.ts';
import type { Row } from '../table/row.ts';
import { settlesWithVx, type ExpiryReader } from './listed-terms.ts';
import type { RawEvent } from './quote-layout.ts';

export interface OptionTerms {
  symbol: string;
  root?: string;
  expiry?: IsoDate;
  strike?: number;
  right?: Right;
}

/** Vendors give the last trading day or the Saturday for the expiry that a symbol spells. */
const EXPIRY_SLACK_DAYS = 3;

export function readRight(row: Row): Right | undefined {
  const text = row.code('right');
  if (text === undefined || text === 'C' || text === 'P') return text;
  if (/^CALLS?$/.test(text)) return 'C';
  if (/^PUTS?$/.test(text)) return 'P';
  throw new BadRow('bad-field', `right must be call or put, not ${quoted(text)}`);
}

/** The underlying and root that a row's tickers name. */
export function readUnderlying(name: string | undefined, root?: string): OptionTerms {
  const own = root === undefined ? undefined : requireTicker(root);
  const ticker = name === undefined ? own : requireTicker(name);
  if (ticker === undefined) throw new BadRow('bad-field', 'the symbol is missing');
  const terms = splitRoot(ticker);
  return { symbol: terms.symbol, root: own ?? terms.root };
}

function requireTicker(text: string): string {
  const symbol = readTicker(text)?.symbol;
  if (symbol === undefined) throw new BadRow('bad-field', `${quoted(text)} is not a ticker`);
  return symbol;
}

/** A row whose symbol and columns name different options cannot be trusted for either. */
export function checkAgainstSymbol(
  { expiry, strike, right }: Omit<OptionTerms, 'symbol'>,
  contract: OptionContract,
): void {
  if (strike !== undefined && Math.abs(strike - contract.strike) > 0.01)
    throw differs('strike', strike);
  if (right !== undefined && right !== contract.right) throw differs('right', right);
  checkExpiry(expiry, contract);
}

export function checkExpiry(expiry: IsoDate | undefined, contract: { expiry: IsoDate }): void {
  if (expiry === undefined || expiry === contract.expiry) return;
  if (Math.abs(daysBetween(expiry, contract.expiry)) > EXPIRY_SLACK_DAYS)
    throw differs('expiry', expiry);
}

function differs(field: string, value: string | number): BadRow {
  return new BadRow('bad-field', `${field} ${value} is not the one in the row's symbol`);
}

// The next two run for every row, where an object spread costs more than all the rest.

export function listedOption(
  { symbol, root }: OptionTerms,
  { expiry, strike, right }: Omit<OptionTerms, 'symbol'>,
  givenExpiry: IsoDate | undefined,
): OptionTerms {
  return { symbol, root, expiry: expiry ?? givenExpiry, strike, right };
}

export function optionEvent(
  ts: string,
  { symbol, root, expiry: written, strike, right }: OptionTerms,
  { bid, ask }: { bid: unknown; ask: unknown },
  readExpiry: ExpiryReader,
): RawEvent & { symbol: string } {
  const expiry = written && readExpiry(written, settlesWithVx(symbol));
  // A table has had its root worked out, so the event must not leave it to the date.
  return { ts, kind: 'option', symbol, root: root ?? symbol, expiry, strike, right, bid, ask };
}

export function readStrike(row: Row): number | undefined {
  const thousandths = row.number('strikeThousandths');
  return thousandths === undefined ? row.number('strike') : thousandths / 1000;
}

/** Interactive Brokers writes -1 where there is no price. */
export function readPrice(row: Row, field: Field): number | undefined {
  const price = row.number(field);
  if (row.text(field)?.endsWith('%'))
    throw new BadRow('bad-field', `${field} is a percentage, not a price`);
  return price === -1 ? undefined : price;
}

/** An option's last trade may be weeks old, so a quote is its bid and ask alone. */
export function requireSides(row: Row): void {
  if (row.hasColumn('bid') && row.hasColumn('ask')) return;
  throw new BadRow('bad-field', 'options need a bid column and an ask column');
}

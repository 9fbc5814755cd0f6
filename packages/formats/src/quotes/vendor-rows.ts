import { BadRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import { parseSymbol, readOption, readTicker, type OptionContract } from '../symbol.ts';
import type { Field } from '../table/columns.ts';
import type { Row } from '../table/row.ts';
import type { Supplied } from './hints.ts';
import {
  checkAgainstSymbol,
  listedOption,
  optionEvent,
  readRight,
  readUnderlying,
  requireSides,
  type OptionTerms,
} from './option-terms.ts';
import { dateOf, type QuoteLayout, type QuoteReading, type RawEvent } from './quote-layout.ts';
import { spotReader } from './spot-rows.ts';

const NAMES: Field[] = ['contract', 'symbol', 'underlying', 'root'];
const SPOTS: Field[] = ['spot', 'spotBid', 'spotAsk'];

/** One instrument a row: DataShop's intervals, yfinance's chains, end-of-day and futures tables. */
export const VENDOR_TABLE: QuoteLayout = {
  name: 'vendor table',
  fields: [...NAMES, ...SPOTS, 'time', 'date', 'expiry', 'strike', 'right', 'bid', 'ask', 'last'],
  matches: (has) =>
    (has('bid') && has('ask')) ||
    (has('last') && has('time', 'date') && !has('settle', 'quantity')),
  prepare({ columns }, reading) {
    const has = (...anyOf: Field[]): boolean => anyOf.some((field) => field in columns);
    const supplied = reading.hints.supply(reading, {
      time: !has('time', 'date'),
      spot: has('strike') && !has(...SPOTS),
      underlying: !has(...NAMES),
      expiry: has('strike') && !has('expiry', 'contract', 'symbol'),
    });
    const readSpot = spotReader();
    return (row) => {
      const ts = supplied.time ?? row.time();
      const event = readEvent(row, ts, supplied, reading);
      const unfollowed = reading.hints.unfollowed(event.symbol);
      if (unfollowed) return unfollowed;
      if (event.kind === 'option') return [...readSpot(row, event.symbol, ts), event];
      return [{ ...event, last: row.number('last') }];
    };
  },
};

function readEvent(
  row: Row,
  ts: string,
  supplied: Supplied,
  reading: QuoteReading,
): RawEvent & { symbol: string } {
  const name = row.code('contract') ?? row.code('symbol');
  const prices = { bid: row.number('bid'), ask: row.number('ask') };
  const contract = name === undefined ? undefined : readOption(name);
  if (contract ?? row.text('strike') ?? row.code('right')?.match(/^(?:C|P|CALL|PUT)$/)) {
    const terms = readOptionTerms(row, contract, supplied);
    return optionEvent(ts, terms, prices, reading.calendar);
  }

  const text = name ?? row.code('underlying') ?? supplied.underlying ?? '';
  const expiry = row.date('expiry');
  if (text === 'VX') return { ts, kind: 'future', symbol: text, expiry, ...prices };
  const parsed = parseSymbol(text, dateOf(ts), reading.calendar);
  if (!parsed.contract) throw new BadRow('bad-field', parsed.reason);
  // Taken as it stands, a damaged option's prices would pass for its underlying's.
  if (expiry !== undefined && parsed.contract.kind !== 'future') {
    throw new BadRow('bad-field', `${text} has an expiry, but no strike. Futures are named VX`);
  }
  return { ts, ...parsed.contract, ...prices };
}

function readOptionTerms(
  row: Row,
  contract: OptionContract | undefined,
  supplied: Supplied,
): OptionTerms {
  requireSides(row);
  const terms = { expiry: row.date('expiry'), strike: row.number('strike'), right: readRight(row) };
  if (contract) {
    checkAgainstSymbol(terms, contract);
    return contract;
  }
  // Some vendors keep only the root in the column where others keep the whole symbol.
  const [written, underlying] = [row.code('contract'), row.code('underlying')];
  const root = written !== undefined && readTicker(written) ? written : row.code('root');
  const ticker = underlying ?? row.code('symbol') ?? (root ? undefined : supplied.underlying);
  if (written !== undefined && (ticker ?? root) === undefined) {
    throw new BadRow('bad-field', `${quoted(written)} is not an option's symbol`);
  }
  return listedOption(readUnderlying(ticker, root), terms, supplied.expiry);
}

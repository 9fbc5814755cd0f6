import { VX_FUTURE, type IsoDate } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import { parseSymbol, readOption, readTicker, type OptionContract } from '../symbol.ts';
import type { Field } from '../table/columns.ts';
import type { Row } from '../table/row.ts';
import { genericFuture, genericRank } from './generic-futures.ts';
import { askFor } from './hints.ts';
import {
  checkCurrency,
  checkMultiplier,
  checkStrike,
  expiryReader,
  type ExpiryReader,
} from './listed-terms.ts';
import {
  checkAgainstSymbol,
  checkExpiry,
  listedOption,
  optionEvent,
  readPrice,
  readRight,
  readStrike,
  readUnderlying,
  requireSides,
  type OptionTerms,
} from './option-terms.ts';
import { dateOf, type QuoteLayout, type QuoteReading, type RawEvent } from './quote-layout.ts';
import { spotReader } from './spot-rows.ts';

const NAMES: Field[] = ['contract', 'symbol', 'underlying', 'root'];
const SPOTS: Field[] = ['spot', 'shareSpot', 'spotBid', 'spotAsk'];
const LONGEST_TICKER = 6;
const STRIKES: Field[] = ['strike', 'strikeThousandths'];

/** What the flags and the calendar give to rows that do not say. */
interface Defaults {
  underlying: string | undefined;
  expiry(): IsoDate | undefined;
  listedExpiry: ExpiryReader;
}

/** One instrument a row: DataShop's intervals, yfinance's chains, end-of-day and futures tables. */
export const VENDOR_TABLE: QuoteLayout = {
  name: 'vendor table',
  fields: [
    ...NAMES,
    ...SPOTS,
    ...STRIKES,
    ...(['time', 'date', 'expiry', 'right', 'multiplier', 'currency'] as const),
    ...(['bid', 'ask', 'last', 'close'] as const),
  ],
  matches(has) {
    if (has('bid') && has('ask')) return true;
    if (has('quantity')) return false;
    if (!has('time', 'date')) return has('lastTrade') && has(...NAMES);
    return (has('last') || (has('close') && has(...NAMES))) && !has('settle');
  },
  prepare({ columns }, reading) {
    const has = (...anyOf: Field[]): boolean => anyOf.some((field) => field in columns);
    const supplied = reading.hints.supply(reading, {
      time: !has('time', 'date'),
      spot: has(...STRIKES) && !has(...SPOTS),
      underlying: !has(...NAMES),
      expiry: has(...STRIKES) && !has('expiry', 'contract', 'symbol'),
    });
    // A symbol column may hold whole option symbols, or tickers that leave the expiry open.
    const defaults: Defaults = {
      underlying: supplied.underlying,
      expiry: () => (supplied.expiry ??= reading.hints.offer(reading, 'expiry')),
      listedExpiry: expiryReader(reading),
    };
    const lastField = has('last') ? 'last' : 'close';
    const readSpot = spotReader();
    return (row) => {
      const ts = supplied.time ?? row.time();
      const event = readEvent(row, ts, defaults, reading);
      const unfollowed = reading.hints.unfollowed(event.symbol);
      if (unfollowed) return unfollowed;
      checkCurrency(row);
      if (event.kind === 'option') {
        checkStrike(event.strike as number | undefined, event.symbol);
        checkMultiplier(row, event);
        return [...readSpot(row, event.symbol, ts), event];
      }
      const last = readPrice(row, lastField);
      if (last === 0 && !event.bid && !event.ask)
        throw new BadRow('bad-field', 'the price is zero');
      return [{ ...event, last }];
    };
  },
};

function readEvent(
  row: Row,
  ts: string,
  defaults: Defaults,
  reading: QuoteReading,
): RawEvent & { symbol: string } {
  const name = row.code('contract') ?? row.code('symbol');
  const prices = { bid: readPrice(row, 'bid'), ask: readPrice(row, 'ask') };
  const isTicker = name === undefined || name.length <= LONGEST_TICKER;
  const contract = isTicker ? undefined : readOption(name, reading.calendar);
  const strike = row.text('strike') ?? row.text('strikeThousandths');
  if (contract ?? strike ?? row.code('right')?.match(/^(?:C|P|CALL|PUT)$/)) {
    const terms = readOptionTerms(row, contract, defaults);
    return optionEvent(ts, terms, prices, defaults.listedExpiry);
  }

  const text = name ?? row.code('underlying') ?? defaults.underlying ?? '';
  const expiry = row.date('expiry');
  const rank = expiry === undefined ? genericRank(text) : undefined;
  if (rank) {
    const date = reading.calendar.tradeDate(Date.parse(ts));
    return { ts, ...genericFuture(rank, date, reading.calendar), ...prices };
  }
  if (text === VX_FUTURE.symbol) {
    const listed = expiry && defaults.listedExpiry(expiry, true);
    return { ts, kind: 'future', symbol: text, expiry: listed, ...prices };
  }
  const parsed = parseSymbol(text, dateOf(ts), reading.calendar);
  if (!parsed.contract) throw new BadRow('bad-field', parsed.reason);
  // Taken as it stands, a damaged option's prices would pass for its underlying's.
  if (expiry !== undefined && parsed.contract.kind !== 'future') {
    throw new BadRow('bad-field', `${text} has an expiry, but no strike. Futures are named VX`);
  }
  if (parsed.contract.kind === 'future') checkExpiry(expiry, parsed.contract);
  return { ts, ...parsed.contract, ...prices };
}

function readOptionTerms(
  row: Row,
  contract: OptionContract | undefined,
  defaults: Defaults,
): OptionTerms {
  requireSides(row);
  const terms = { expiry: row.date('expiry'), strike: readStrike(row), right: readRight(row) };
  if (contract) {
    checkAgainstSymbol(terms, contract);
    return contract;
  }
  // Some vendors keep only the root in the column where others keep the whole symbol.
  const [written, underlying] = [row.code('contract'), row.code('underlying')];
  const root = written !== undefined && readTicker(written) ? written : row.code('root');
  const ticker = underlying ?? row.code('symbol') ?? (root ? undefined : defaults.underlying);
  if (written !== undefined && (ticker ?? root) === undefined) {
    throw new BadRow('bad-field', `${quoted(written)} is not an option's symbol`);
  }
  const named = readUnderlying(ticker, root);
  const absent = STRIKES.some((field) => row.hasColumn(field))
    ? !row.hasColumn('right') && 'right'
    : 'strike';
  if (absent)
    throw new BadRow(
      'bad-field',
      `options need a column named ${absent}, or --mapping HEADER=${absent}`,
    );
  if (row.hasColumn('expiry')) return listedOption(named, terms, undefined);
  const expiry = defaults.expiry();
  if (expiry === undefined) throw new BadRow('bad-field', askFor('expiry'));
  return listedOption(named, terms, expiry);
}

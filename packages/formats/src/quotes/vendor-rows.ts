import { ES_FUTURE, SPY_FUND, VIX_OPTIONS, VX_FUTURE, type IsoDate } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import { quoted, toCode } from '../cells/cell-text.ts';
import { FUTURE_TYPE } from '../contract-words.ts';
import { parseIndexFuture } from '../index-futures.ts';
import { readMonth } from '../symbol-spellings.ts';
import { parseSymbol, readOption, readTicker, type OptionContract } from '../symbol.ts';
import type { Field } from '../table/columns.ts';
import type { Row } from '../table/row.ts';
import { bareTickerCheck } from './bare-tickers.ts';
import { genericFuture, genericRank } from './generic-futures.ts';
import { askFor } from './hints.ts';
import { withIndexRoot } from './index-roots.ts';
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
/** Their own prices are read, and not their options'. */
const HEDGES: Record<string, string> = { [ES_FUTURE.symbol]: 'future', [SPY_FUND.symbol]: 'etp' };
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
    ...(['bid', 'ask', 'last', 'close', 'zone', 'amSettled', 'adjusted'] as const),
  ],
  matches(has) {
    if (has('bid') && has('ask')) return true;
    if (has('quantity')) return false;
    if (!has('time', 'date')) return has('lastTrade') && has(...NAMES);
    return (has('last') || (has('close') && has(...NAMES))) && !has('settle');
  },
  prepare(table, reading) {
    const { columns } = table;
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
    const checkBareTicker = bareTickerCheck(table, reading);
    return (row) => {
      const ts = supplied.time ?? row.time();
      const event = readEvent(row, ts, defaults, reading);
      const unfollowed = reading.hints.unfollowed(event.symbol);
      const isHedge = event.kind !== 'option' && HEDGES[event.symbol] === event.kind;
      if (unfollowed && !isHedge) return unfollowed;
      checkCurrency(row);
      if (event.kind === 'option') {
        checkStrike(event.strike as number | undefined, event.symbol);
        checkMultiplier(row, event);
        return [...readSpot(row, event.symbol, ts), event];
      }
      if (event.kind !== 'future') checkBareTicker(row, ts);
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
  const month = readMonth(row.text('expiry') ?? '');
  const onIndex =
    parseIndexFuture(text, dateOf(ts), reading.calendar) ??
    parseIndexFuture(`${text} ${row.text('expiry')}`, dateOf(ts), reading.calendar);
  if (onIndex) return { ts, ...onIndex, ...prices };
  const expiry = month
    ? reading.calendar.monthlyExpiry(month.year, month.month)
    : row.date('expiry');
  const rank = expiry === undefined ? genericRank(text) : undefined;
  if (rank) {
    const date = reading.calendar.tradeDate(Date.parse(ts));
    return { ts, ...genericFuture(rank, date, reading.calendar), ...prices };
  }
  // Some name the futures for the index.
  const isNamedForIndex =
    text === VIX_OPTIONS.symbol && row.cells.some((cell) => FUTURE_TYPE.test(toCode(cell)));
  if (text === VX_FUTURE.symbol || isNamedForIndex) {
    const listed = expiry && defaults.listedExpiry(expiry, true);
    return { ts, kind: 'future', symbol: VX_FUTURE.symbol, expiry: listed, ...prices };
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
  if (row.hasColumn('expiry')) return withIndexRoot(listedOption(named, terms, undefined), row);
  const expiry = defaults.expiry();
  if (expiry === undefined) throw new BadRow('bad-field', askFor('expiry'));
  return listedOption(named, terms, expiry);
}

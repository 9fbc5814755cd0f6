import type { Forward, ParityForward } from '@vixd/chains';
import {
  isoTime,
  markPrice,
  MINUTE_MS,
  previousCloses,
  VIX_OPTIONS,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
  type TickSnapshot,
} from '@vixd/market';
import type { InputName } from './flags.ts';

/** A forward that options imply, with the delay of their quotes. */
export type QuotedParity = ParityForward & { delaySeconds?: number };

/** What one input says of the level of VIX at one date: the index, a future, or its options. */
export interface Reading extends InputName {
  kind: 'index' | 'future' | 'options';
  level: number;
  /** The range that its quotes leave open. Only options have one. */
  low: number;
  high: number;
  /** For a future: from its bid to its ask, as a share of its level. */
  spread: number;
  logLevel: number;
  /** The square root of its years to settlement. */
  rootTime: number;
  /** Its log return since the previous close. */
  move: number | undefined;
  isWeekly: boolean;
  time: Instant;
  quotedAt: string;
  delaySeconds: number | undefined;
  /** For a future: what its options say. */
  options?: Reading;
}

export interface QuotedMarket {
  ticks: TickSnapshot;
  calendar: Calendar;
  parity: readonly QuotedParity[];
  forwards: readonly Forward[];
}

/** A quote that is older than this is from another moment, and cannot speak against a new one. */
const SAME_MOMENT_MS = 5 * MINUTE_MS;

/** Options whose range is no wider than this share of the forward can vouch for a quiet future. */
const NARROW_RANGE = 0.03;

/** The index, and then the input behind each forward, in order of expiry. */
export function readingsOf({ ticks, calendar, parity, forwards }: QuotedMarket): Reading[] {
  const closeOf = previousCloses(ticks, calendar);
  const monthlyCloses = forwards
    .filter(({ monthly }) => monthly)
    .map(({ expiry }) => closeOf(expiry));
  const index = ticks.indices[VIX_OPTIONS.symbol];
  const spot = index && markPrice(index);
  const readings = spot ? [readingOf('index', spot, index)] : [];
  for (const { expiry, t, forward, source, monthly, bid = 0, ask = 0 } of forwards) {
    // The exchange settles a weekly that has not traded at the price of a monthly.
    const close = monthly || !monthlyCloses.includes(closeOf(expiry)) ? closeOf(expiry) : null;
    const term = { expiry, t, isWeekly: !monthly, close };
    const implied = parity.find((point) => point.expiry === expiry);
    const future = ticks.futures.find((quote) => quote.expiry === expiry);
    const options = implied && readingOf('options', implied.forward, implied, term);
    if (options) [options.low, options.high] = [implied.bid, implied.ask];
    if (source === 'future' && future) {
      const reading = readingOf('future', forward, future, term);
      reading.spread = (ask - bid) / forward;
      // One strike alone may be the quote that is wrong.
      if (implied && implied.strikes >= 2) reading.options = options;
      readings.push(reading);
    } else if (options) {
      readings.push(options);
    }
  }
  return readings;
}

function readingOf(
  kind: Reading['kind'],
  level: number,
  { time, delaySeconds }: { time: Instant; delaySeconds?: number },
  term?: { expiry: IsoDate; t: number; isWeekly: boolean; close: number | null },
): Reading {
  return {
    kind,
    symbol: kind === 'future' ? VX_FUTURE.symbol : VIX_OPTIONS.symbol,
    expiry: term?.expiry ?? null,
    level,
    low: level,
    high: level,
    spread: 0,
    logLevel: Math.log(level),
    rootTime: Math.sqrt(term?.t ?? 0),
    move: term?.close ? Math.log(level / term.close) : undefined,
    isWeekly: term?.isWeekly ?? false,
    time,
    quotedAt: isoTime(time),
    delaySeconds,
    options: undefined,
  };
}

export function isRecent(time: Instant, marketTime: Instant): boolean {
  return marketTime - time <= SAME_MOMENT_MS;
}

/** A future's options, if their quotes are tight and hold its price. */
export function vouchingOptions({ level, options }: Reading): Reading | undefined {
  if (!options || options.high - options.low > NARROW_RANGE * level) return undefined;
  return level >= options.low && level <= options.high ? options : undefined;
}

/** When a reading was last known to be right. */
export function confirmedAt(reading: Reading): Instant {
  return Math.max(reading.time, vouchingOptions(reading)?.time ?? -Infinity);
}

export function frontMonths(readings: readonly Reading[]): Reading[] {
  return readings.filter(({ expiry, isWeekly }) => expiry !== null && !isWeekly).slice(0, 2);
}

/** A future with no witness of its own: neither a close nor options. */
export function isUnchecked({ kind, move, options }: Reading): boolean {
  return kind === 'future' && move === undefined && !options;
}

import {
  findOptionSpec,
  isoTime,
  MINUTE_MS,
  slotDate,
  tradingTime,
  VIX_OPTIONS,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
  type TickSnapshot,
  type Venue,
} from '@vixd/market';
import type { FlaggedInput } from '@vixd/records';
import { flag, nameOf, priceOf, type InputName } from './flags.ts';
import { confirmedAt, type Reading } from './readings.ts';

/** Minutes of regular trading without a quote, after which an instrument counts as silent. */
const SILENT_AFTER = {
  frontFuture: 5,
  laterFuture: 15,
  /** Many never trade, and options give their forwards. */
  weeklyFuture: Infinity,
  index: 15,
  product: 15,
  busyExpiry: 15,
  quietExpiry: 120,
};

/** The front future's five minutes become two hours. */
const OVERNIGHT_PACE = 1 / 24;

/** The two months that most of the trade is in lie within this many years. */
const BUSY_YEARS = 65 / 365;

export interface MarketMoment {
  ticks: TickSnapshot;
  calendar: Calendar;
}

/** When one expiry's options were last quoted. */
export interface ExpiryQuoted {
  expiry: IsoDate;
  t: number;
  time: Instant;
}

/** The index, the forwards and the products' prices that should have been quoted by now. */
export function silentTicks(readings: readonly Reading[], moment: MarketMoment): FlaggedInput[] {
  const implied = readings.flatMap(({ kind, expiry, rootTime, time }) =>
    kind === 'options' && expiry ? { expiry, t: rootTime ** 2, time } : [],
  );
  const flags = [
    ...silentFutures(readings, moment),
    ...silentExpiries(VIX_OPTIONS.symbol, implied, moment),
  ];
  const [index] = readings;
  if (index?.kind === 'index' && isSilent(index.time, 'index', SILENT_AFTER.index, moment)) {
    flags.push(unquoted(index, index.time));
  }
  for (const quote of Object.values(moment.ticks.etps)) {
    if (!isSilent(quote.time, 'stock', SILENT_AFTER.product, moment)) continue;
    flags.push(unquoted(priceOf(quote), quote.time));
  }
  return flags;
}

/** The same for the S&P 500, its futures in order of expiry, and SPY. */
export function silentEquityPrices(
  prices: readonly (InputName & { time: Instant })[],
  moment: MarketMoment,
): FlaggedInput[] {
  const front = prices.find(({ kind }) => kind === 'future');
  return prices.flatMap((price) => {
    const future = price === front ? SILENT_AFTER.frontFuture : SILENT_AFTER.laterFuture;
    const isFuture = price.kind === 'future';
    const minutes = isFuture ? future : SILENT_AFTER.product;
    return isSilent(price.time, isFuture ? 'futures' : 'stock', minutes, moment)
      ? unquoted(price, price.time)
      : [];
  });
}

/**
 * Monthly futures that were quoted at the last close, and have since been silent for so long that the
 * snapshot has dropped them. Each leaves a hole, across which prices are interpolated.
 */
export function vanishedFutures(
  readings: readonly Reading[],
  moment: MarketMoment,
): FlaggedInput[] {
  const { ticks, calendar } = moment;
  const last = readings.at(-1)?.expiry ?? '';
  const atClose = ticks.closes.lastFutures[calendar.previousTradingDay(slotDate(ticks.marketTime))];
  return Object.values(atClose ?? {}).flatMap((quote) => {
    const { expiry } = quote;
    const isHole = expiry < last && !readings.some((reading) => reading.expiry === expiry);
    const isDue = isHole && calendar.isMonthlyExpiry(expiry);
    if (!isDue || VX_FUTURE.settlesAt(expiry) <= ticks.marketTime) return [];
    return flag(
      quote,
      'stale',
      `${nameOf(quote)} had a quote at the last close, and has none now.`,
    );
  });
}

function silentFutures(readings: readonly Reading[], moment: MarketMoment): FlaggedInput[] {
  const futures = readings.filter(({ kind }) => kind === 'future');
  const isPast = (time: Instant, minutes: number): boolean =>
    isSilent(time, 'futures', minutes, moment);
  const newest = Math.max(...futures.map(({ time }) => time));
  const hasStopped =
    futures.some(({ isWeekly }) => !isWeekly) && isPast(newest, SILENT_AFTER.laterFuture);
  const flags: FlaggedInput[] = [];
  for (const future of futures) {
    const isFront = future.rootTime ** 2 <= BUSY_YEARS;
    const monthly = isFront ? SILENT_AFTER.frontFuture : SILENT_AFTER.laterFuture;
    const own = future.isWeekly && !hasStopped ? SILENT_AFTER.weeklyFuture : monthly;
    if (!isPast(confirmedAt(future), own)) continue;
    const sentence = `No VX future has been quoted since ${isoTime(newest)}.`;
    const isWithAll = isPast(newest, SILENT_AFTER.frontFuture);
    flags.push(isWithAll ? flag(future, 'stale', sentence) : unquoted(future, future.time));
  }
  return flags;
}

/** One underlying's silent expiries. A quiet weekly or far month is given longer, unless all have stopped. */
export function silentExpiries(
  symbol: string,
  expiries: readonly ExpiryQuoted[],
  moment: MarketMoment,
  newest = moment.ticks.marketTime,
): FlaggedInput[] {
  const spec = findOptionSpec(symbol);
  const venue = spec?.exercise === 'american' ? 'stock' : 'index';
  const hasStopped = isSilent(newest, venue, SILENT_AFTER.busyExpiry, moment);
  return expiries.flatMap(({ expiry, t, time }) => {
    const name = { kind: 'options', symbol, expiry } as const;
    if (hasStopped) {
      return flag(name, 'stale', `No ${symbol} option has been quoted since ${isoTime(newest)}.`);
    }
    if (!isSilent(time, venue, SILENT_AFTER.busyExpiry, moment)) return [];
    const isMonthly =
      spec?.forward === 'future' ? moment.calendar.isMonthlyExpiry(expiry) : isInThirdWeek(expiry);
    const isBusy = isMonthly && t <= BUSY_YEARS;
    return isBusy || isSilent(time, venue, SILENT_AFTER.quietExpiry, moment)
      ? unquoted(name, time)
      : [];
  });
}

function isInThirdWeek(expiry: IsoDate): boolean {
  const day = Number(expiry.slice(8));
  return day >= 15 && day <= 21;
}

function isSilent(
  since: Instant,
  venue: Venue,
  minutes: number,
  { ticks: { marketTime }, calendar }: MarketMoment,
): boolean {
  const limitMs = minutes * MINUTE_MS;
  if (marketTime - since <= limitMs) return false;
  const { regularMs, overnightMs } = tradingTime(calendar, venue, [since, marketTime]);
  return regularMs + OVERNIGHT_PACE * overnightMs > limitMs;
}

function unquoted(input: InputName, since: Instant): FlaggedInput {
  const verb = input.kind === 'options' ? 'have' : 'has';
  return flag(input, 'stale', `${nameOf(input)} ${verb} not been quoted since ${isoTime(since)}.`);
}

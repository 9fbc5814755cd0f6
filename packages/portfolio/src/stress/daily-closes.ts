import {
  DAY_MS,
  HOUR_MS,
  instrumentId,
  isMarketQuote,
  markPrice,
  newYorkDate,
  OLDEST_YIELD_DAYS,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
  type MarketQuote,
  type OptionQuote,
  type Quote,
} from '@vixd/market';

/** One trading day's market at its close. */
export interface DailyClose {
  date: IsoDate;
  /** By expiry: the settlement, or else the closing quote. */
  futures: Map<IsoDate, number>;
  /** Of indices and products, by symbol. */
  levels: Map<string, number>;
  options: OptionQuote[];
  /** Each instrument's closing quote. */
  quotes: MarketQuote[];
}

/** Vendors' closing snapshots start at 15:45. One from midday is no close. */
const EARLIEST_MS = HOUR_MS;
/** Some stamp a half day's close with the usual hour. */
const LATEST_MS = 4 * HOUR_MS;

/** The closes in some history, oldest first. Of several quotes, the one nearest the close counts. */
export function dailyCloses(
  quotes: readonly Quote[],
  calendar: Calendar,
): Map<IsoDate, DailyClose> {
  const days = new Map<IsoDate, { time: number; nearest: Map<string, Quote> } | null>();
  let [time, date] = [NaN, ''];
  for (const quote of quotes) {
    if (quote.kind !== 'settlement' && !isMarketQuote(quote)) continue;
    if (quote.time !== time) [time, date] = [quote.time, newYorkDate(quote.time)];
    const dated = quote.kind === 'settlement' ? quote.date : date;
    if (!days.has(dated)) {
      const isOpen = calendar.isTradingDay(dated);
      days.set(dated, isOpen ? { time: calendar.closeTime(dated), nearest: new Map() } : null);
    }
    const day = days.get(dated);
    if (!day) continue;
    const id = instrumentId(quote);
    const held = day.nearest.get(id);
    const isNear = held
      ? Math.abs(time - day.time) <= Math.abs(held.time - day.time)
      : time >= day.time - EARLIEST_MS && time <= day.time + LATEST_MS;
    if (quote.kind === 'settlement' || isNear) day.nearest.set(id, quote);
  }
  const closes = [...days].flatMap(([date, day]) =>
    day?.nearest.size ? closeOf(date, day.nearest.values()) : [],
  );
  closes.sort((a, b) => (a.date < b.date ? -1 : 1));
  return new Map(closes.map((close) => [close.date, close]));
}

function closeOf(date: IsoDate, quotes: Iterable<Quote>): DailyClose {
  const close: DailyClose = {
    date,
    futures: new Map(),
    levels: new Map(),
    options: [],
    quotes: [],
  };
  for (const quote of quotes) {
    if (quote.kind === 'settlement' && quote.symbol === VX_FUTURE.symbol) {
      close.futures.set(quote.expiry, quote.last);
    }
    if (!isMarketQuote(quote)) continue;
    close.quotes.push(quote);
    const price = markPrice(quote);
    if (quote.kind === 'option') close.options.push(quote);
    else if (!price) continue;
    else if (quote.kind !== 'future') close.levels.set(quote.symbol, price);
    else if (quote.symbol === VX_FUTURE.symbol && !close.futures.has(quote.expiry)) {
      close.futures.set(quote.expiry, price);
    }
  }
  return close;
}

/** The bill rate and the yields that were known at a time, of quotes that are in order of time. */
export function ratesAt(quotes: readonly Quote[], time: Instant): Quote[] {
  const rate = quotes.findLast((one) => one.kind === 'rate' && one.time <= time);
  const oldest = time - OLDEST_YIELD_DAYS * DAY_MS;
  const yields = quotes.filter(
    (one) => one.kind === 'yield' && one.time <= time && one.time >= oldest,
  );
  return rate ? [rate, ...yields] : yields;
}

/** The mid, if the market is tight enough for that to be a price. */
export function tightMid({ bid, ask }: OptionQuote): number | undefined {
  if (bid === undefined || ask === undefined) return undefined;
  const mid = (bid + ask) / 2;
  const widest = Math.min(Math.max(mid / 4, 0.1), 0.6);
  return ask - bid <= widest + 1e-9 ? mid : undefined;
}

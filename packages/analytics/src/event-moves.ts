import { isoTime, listOf, YEAR_MS, type Instant, type TradingClock } from '@vixd/market';
import type { EventMove, Slice } from '@vixd/records';

/** From one expiry to the next. */
interface Stretch {
  expiry: string;
  events: TradingClock['events'];
  /** The variance at the money that it adds, and its error bar. */
  variance: number;
  error: number;
  quietYears: number;
}

/** Ordinary days are read from stretches on each side of an event, until they hold this many. */
const ORDINARY_DAYS = 3;
/**
 * Ordinary days differ from each other by about this share of their variance. Seen from one side
 * only, they may also be on a slope.
 */
const ORDINARY_SCATTER = { between: 0.1, beside: 0.35 };
/** Among more ordinary days than this, one event is lost. */
const MOST_DAYS = 7;

/**
 * What each event that is still to come adds to the variance at the money, over the ordinary days
 * around it. Only for options on one price: each VIX expiry has a future of its own.
 */
export function measureEventMoves(
  symbol: string,
  slices: readonly Slice[],
  { marketTime, clock }: { marketTime: Instant; clock: TradingClock },
): EventMove[] {
  const ahead = clock.events.filter(({ at }) => at > marketTime);
  if (ahead.length === 0 || slices.length === 0) return [];
  const stretches = stretchesOf(slices, marketTime, clock);
  return ahead.map((event) => {
    const named = { name: event.name, at: isoTime(event.at), symbol };
    const position = stretches.findIndex(({ events }) => events.includes(event));
    const none = { ...named, move: null, low: null, high: null };
    if (position < 0) return { ...none, expiry: null, reason: 'No quoted expiry spans it.' };
    const { expiry, events, variance, error, quietYears } = stretches[position];
    if (quietYears > MOST_DAYS * clock.tradingDay) {
      return { ...none, expiry, reason: 'The expiries around it are too far apart to show it.' };
    }
    const sides = [stretches.slice(0, position).reverse(), stretches.slice(position + 1)];
    const rates = sides.flatMap((side) => ordinaryRate(side, clock) ?? []);
    if (rates.length === 0) {
      return {
        ...none,
        expiry,
        reason: 'Every expiry spans an event, so none shows ordinary days.',
      };
    }
    const [first, last] = [rates[0].rate, rates[rates.length - 1].rate];
    const ordinary = ((first + last) / 2) * quietYears;
    const rateError = Math.hypot(
      (first - last) / 2,
      ...rates.map((one) => one.error / rates.length),
    );
    const scatter = ORDINARY_SCATTER[rates.length > 1 ? 'between' : 'beside'];
    const doubt = Math.hypot(error, rateError * quietYears, scatter * ordinary);
    const weights = events.reduce((sum, { weight }) => sum + weight, 0);
    const share = weights > 0 ? event.weight / weights : 1 / events.length;
    const moveOf = (extra: number): number => Math.sqrt(share * Math.max(extra, 0));
    const extra = variance - ordinary;
    const range = { ...named, expiry, low: moveOf(extra - doubt), high: moveOf(extra + doubt) };
    if (extra <= doubt) {
      const bounded = extra + doubt > 0 ? range : { ...none, expiry };
      return { ...bounded, move: null, reason: 'The quotes cannot tell it from an ordinary day.' };
    }
    const others = events.filter((one) => one !== event).map(({ name }) => name);
    const shared = `No expiry parts it from ${listOf(others)}, so they share a move by their weights.`;
    return { ...range, move: moveOf(extra), reason: others.length > 0 ? shared : null };
  });
}

function stretchesOf(
  slices: readonly Slice[],
  marketTime: Instant,
  clock: TradingClock,
): Stretch[] {
  let last = { at: marketTime, variance: 0, error: 0 };
  return slices.flatMap(({ expiry, t, atmVol, atmVolError }) => {
    if (!atmVol || !atmVolError) return [];
    const from = last;
    const at = Math.round(marketTime + t * YEAR_MS);
    last = { at, variance: atmVol ** 2 * t, error: 2 * atmVol * atmVolError * t };
    return {
      expiry,
      events: clock.events.filter((event) => event.at > from.at && event.at <= at),
      variance: last.variance - from.variance,
      error: Math.hypot(last.error, from.error),
      quietYears: clock.quietYears(from.at, at),
    };
  });
}

/** Variance a year on the clock, over the nearest stretches that have no event. */
function ordinaryRate(
  nearestFirst: readonly Stretch[],
  clock: TradingClock,
): { rate: number; error: number } | undefined {
  let [variance, error, years] = [0, 0, 0];
  for (const stretch of nearestFirst) {
    if (stretch.events.length > 0) continue;
    variance += stretch.variance;
    // The errors of the expiries within a run of stretches cancel.
    error = Math.max(error, stretch.error);
    years += stretch.quietYears;
    if (years >= ORDINARY_DAYS * clock.tradingDay) break;
  }
  return years > 0 ? { rate: variance / years, error: error / years } : undefined;
}

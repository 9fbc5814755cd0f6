import {
  clockOf,
  findOptionSpec,
  isTwoSided,
  yearsBetween,
  type Calendar,
  type DiscountCurve,
  type IsoDate,
  type OptionQuote,
  type OptionSpec,
} from '@vixd/market';
import { blackImpliedVol, interpolate, intrinsicValue } from '@vixd/numerics';
import { maturityBeta } from './curve-moves.ts';
import { tightMid, type DailyClose } from './daily-closes.ts';
import { median } from './median.ts';

/** How one expiry's volatilities moved from one close to the next, each at its own strike. */
export interface SmileMove {
  /** To run, at the first close. */
  days: number;
  /** Rising values of `placeOf`, at the first close. */
  places: number[];
  /** Log moves on the variance clock, so that a weekend's passing is not among them. */
  moves: number[];
}

/** One expiry's volatilities at a close, from the mids of its tight quotes. */
interface QuotedSmile {
  symbol: string;
  t: number;
  forward: number;
  /** By strike and right. */
  points: Map<string, { strike: number; isOut: boolean; vol: number }>;
}

export type QuotedSmiles = Map<string, QuotedSmile>;

/** In its last week an option's volatility says more of the day's news than of its usual moves. */
const FEWEST_DAYS = 7;
const FEWEST_STRIKES = 3;
/** A strike this far from its smile's move, in the logarithm, is mistyped. Real marks reach 0.8. */
const LARGEST_STRAY = 1;
/** A forward that changes by this factor has split, and its strikes are no longer the same options. */
const SPLIT_FACTOR = 3;

/** A strike's distance from the forward, on a scale that all maturities share. */
export function placeOf(strike: number, forward: number, t: number): number {
  return Math.log(strike / forward) / Math.sqrt(t);
}

/** The move of the expiry nearest in maturity, resized for the difference. */
export function smileMoveAt(moves: readonly SmileMove[], days: number): (place: number) => number {
  const nearest = moves.reduce((best, one) =>
    Math.abs(one.days - days) < Math.abs(best.days - days) ? one : best,
  );
  const size = maturityBeta(days) / maturityBeta(nearest.days);
  return (place) => size * interpolate(nearest.places, nearest.moves, place);
}

/**
 * The mids are taken as they are and set against the futures' settlements, so their moves hold the
 * noise of real marks, and that of options which closed at another moment than their futures.
 */
export function quotedSmiles(
  close: DailyClose,
  discounting: DiscountCurve,
  calendar: Calendar,
): QuotedSmiles {
  const chains = new Map<string, OptionQuote[]>();
  for (const quote of close.options) {
    if (quote.root !== undefined) continue;
    const key = quote.symbol + quote.expiry;
    if (!chains.get(key)?.push(quote)) chains.set(key, [quote]);
  }
  const smiles: QuotedSmiles = new Map();
  for (const [key, quotes] of chains) {
    const [{ symbol, expiry }] = quotes;
    const spec = findOptionSpec(symbol);
    if (spec?.complex !== 'volatility') continue;
    const [time, settlesAt] = [calendar.closeTime(close.date), spec.settlesAt(expiry)];
    const [t, discount] = [yearsBetween(time, settlesAt), discounting.discount(settlesAt)];
    const clockTime = clockOf(calendar, spec.complex).years(time, settlesAt);
    const forward = futureOf(spec, expiry, close) ?? parityForward(quotes, discount);
    if (t <= 0 || forward === undefined) continue;
    const points: QuotedSmile['points'] = new Map();
    for (const quote of quotes) {
      const { strike, right } = quote;
      const price = tightMid(quote);
      if (price === undefined || !isTwoSided(quote)) continue;
      const intrinsic = discount * intrinsicValue(forward, strike, right);
      // With less time value than its spread, a quote hardly has a volatility.
      if (price - intrinsic < quote.ask - quote.bid) continue;
      const { vol } = blackImpliedVol({ forward, strike, t: clockTime, right, discount, price });
      if (vol) points.set(strike + right, { strike, isOut: intrinsic === 0, vol });
    }
    smiles.set(key, { symbol, t, forward, points });
  }
  return smiles;
}

/** By underlying. */
export function smileMovesOf(
  before: QuotedSmiles,
  after: QuotedSmiles,
): Record<string, SmileMove[]> {
  const found: Record<string, SmileMove[]> = {};
  for (const [key, { symbol, t, forward, points }] of before) {
    const days = 365 * t;
    const byStrike = new Map<number, number>();
    for (const [name, { strike, isOut, vol }] of points) {
      const next = after.get(key)?.points.get(name);
      if (!next || (!isOut && byStrike.has(strike))) continue;
      byStrike.set(strike, Math.log(next.vol / vol));
    }
    if (days < FEWEST_DAYS || byStrike.size < FEWEST_STRIKES) continue;
    const growth = (after.get(key)?.forward ?? forward) / forward;
    if (Math.abs(Math.log(growth)) > Math.log(SPLIT_FACTOR)) continue;
    const shared = median([...byStrike.values()]);
    const sorted = [...byStrike]
      .filter(([, move]) => Math.abs(move - shared) <= LARGEST_STRAY)
      .sort(([a], [b]) => a - b);
    if (sorted.length < FEWEST_STRIKES) continue;
    const places = sorted.map(([strike]) => placeOf(strike, forward, t));
    (found[symbol] ??= []).push({ days, places, moves: sorted.map(([, move]) => move) });
  }
  return found;
}

function futureOf(spec: OptionSpec, expiry: IsoDate, close: DailyClose): number | undefined {
  return spec.forward === 'future' ? close.futures.get(expiry) : undefined;
}

/** From the strike whose call and put are nearest in price. */
function parityForward(quotes: readonly OptionQuote[], discount: number): number | undefined {
  const puts = new Map(quotes.filter(({ right }) => right === 'P').map((q) => [q.strike, q]));
  let best: { strike: number; gap: number } | undefined;
  for (const quote of quotes) {
    const twin = quote.right === 'C' ? puts.get(quote.strike) : undefined;
    const [call, put] = [tightMid(quote), twin && tightMid(twin)];
    if (call === undefined || put === undefined) continue;
    if (!best || Math.abs(call - put) < Math.abs(best.gap)) {
      best = { strike: quote.strike, gap: call - put };
    }
  }
  return best && best.strike + best.gap / discount;
}

// Today and each past day are measured by these same functions.
import { skewOf } from '@vixd/analytics';
import { basketAtClose, TRADING_DAYS_A_YEAR } from '@vixd/etp';
import { smilesOf } from '@vixd/local-vol';
import {
  OPTION_SPECS,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
  type OptionSpec,
} from '@vixd/market';
import { interpolate } from '@vixd/numerics';
import type { LocalVol, Measure, Smiles, Subject } from '@vixd/records';

/** A figure on one day. It has no value where the day's quotes do not give one. */
export interface Measured extends Subject {
  value: number | undefined;
}

export const [VIX, VVIX] = ['VIX', 'VVIX'];
/** SPX is left out: VIX itself is its volatility. */
export const RANKED_OPTIONS = OPTION_SPECS.filter(({ complex }) => complex === 'volatility');

const MATURITIES_DAYS = [30, 60, 90];
/** In its last days an option's volatility says more of the day's news than of any month. */
const FEWEST_DAYS = 5;
/** Two expiries further apart than this say too little of what lies between. */
const WIDEST_GAP_DAYS = 70;
/** Without one on each side, an expiry this near a maturity stands for it. */
const NEAR_DAYS = 10;
/** No later expiry can enter a figure. */
export const LONGEST_DAYS = Math.max(...MATURITIES_DAYS) + WIDEST_GAP_DAYS;
/** An expiry whose error bar is over this share of its volatility has none to speak of. */
const LARGEST_ERROR = 0.1;

export function measured(symbol: string, measure: Measure, value?: number | null): Measured {
  return { symbol, measure, maturityDays: null, value: value ?? undefined };
}

/** The monthly futures. A later month never stands in for a missing one. */
export function measureCurve(
  prices: ReadonlyMap<IsoDate, number>,
  calendar: Calendar,
  time: Instant,
): Measured[] {
  const date = calendar.tradeDate(time);
  const [first, second] = calendar
    .monthlyExpiriesAfter(calendar.previousTradingDay(date), 3)
    .filter((expiry) => VX_FUTURE.settlesAt(expiry) > time)
    .map((expiry) => prices.get(expiry));
  const priceOf = (expiry: IsoDate): number => prices.get(expiry) ?? NaN;
  const { legs, roll } = basketAtClose(calendar, 'short-term', date);
  const level = legs.reduce((sum, { expiry, weight }) => sum + weight * priceOf(expiry), 0);
  const daily = (roll.dailyShare * (priceOf(roll.to) - priceOf(roll.from))) / level;
  const { symbol } = VX_FUTURE;
  return [
    measured(symbol, 'frontFuture', first),
    measured(symbol, 'secondFuture', second),
    measured(symbol, 'contango', first && second && second / first - 1),
    measured(symbol, 'rollCost', Number.isFinite(daily) ? TRADING_DAYS_A_YEAR * daily : null),
  ];
}

/**
 * Volatility and skew at constant maturities. VIX's weeklies are left out, since few histories have
 * them, and so are smiles that come from another product's quotes.
 */
export function measureSurface(
  { symbol, forward }: OptionSpec,
  surface: { smiles: Smiles; localVol: LocalVol },
  calendar: Calendar,
): Measured[] {
  const isOwn = surface.smiles.slices.some(({ source }) => !source);
  const usable = (isOwn ? smilesOf(surface) : []).flatMap(({ slice, smile }) => {
    const { expiry, t, atmVol, atmVolError, source } = slice;
    const days = 365 * t;
    if (source || !smile || !atmVol || days < FEWEST_DAYS || days > LONGEST_DAYS) return [];
    if (forward === 'future' && !calendar.isMonthlyExpiry(expiry)) return [];
    if ((atmVolError ?? 0) > LARGEST_ERROR * atmVol) return [];
    const [lowest, highest] = smile.quotedRange;
    if (smile.strikes.length < 3 || slice.forward < lowest || slice.forward > highest) return [];
    return { days, atmVol, skew: skewOf(smile) ?? NaN };
  });
  return MATURITIES_DAYS.flatMap((maturityDays) => {
    const pair = around(usable, maturityDays);
    const at = (valueOf: (expiry: (typeof usable)[number]) => number): number =>
      interpolate(
        pair.map(({ days }) => days),
        pair.map(valueOf),
        maturityDays,
      );
    const variance = at(({ days, atmVol }) => days * atmVol ** 2) / at(({ days }) => days);
    const values = { atmVol: Math.sqrt(variance), skew: at(({ skew }) => skew) };
    return (['atmVol', 'skew'] as const).map((measure) => {
      const value = Number.isFinite(values[measure]) ? values[measure] : undefined;
      return { symbol, measure, maturityDays, value };
    });
  });
}

function around<Expiry extends { days: number }>(expiries: Expiry[], target: number): Expiry[] {
  const before = expiries.findLast(({ days }) => days <= target);
  const after = expiries.find(({ days }) => days > target);
  if (before && after && after.days - before.days <= WIDEST_GAP_DAYS) return [before, after];
  const near = [before, after].find((one) => one && Math.abs(one.days - target) <= NEAR_DAYS);
  return near ? [near] : [];
}

/** The symbol whose moves an underlying's options are on. */
export function moverOf({ symbol, forward }: OptionSpec): string {
  return forward === 'future' ? VX_FUTURE.symbol : symbol;
}

/** Realised volatility, and the month's implied volatility less it. `surface` is `measureSurface`'s. */
export function measureAgainstRealised(
  spec: OptionSpec,
  surface: Measured[],
  realised: number | undefined,
): [realised: Measured, impliedLessRealised: Measured] {
  const implied = surface.find(
    (one) => one.measure === 'atmVol' && one.maturityDays === MATURITIES_DAYS[0],
  )?.value;
  const gap = implied === undefined || realised === undefined ? undefined : implied - realised;
  const symbol = moverOf(spec);
  return [measured(symbol, 'realisedVol', realised), measured(symbol, 'impliedLessRealised', gap)];
}

import { SPY_FUND } from '@vixd/market';
import { findRoot } from '@vixd/numerics';
import type { Extreme, Payoff } from '@vixd/records';
import { isEquity, isPathProduct } from '../positions/instrument.ts';
import { driversOf, ProfitCurve, type Pricing, type TradedLeg } from './profit-curve.ts';

/** Dollars. Less is the rounding of sums that cancel. */
const NOTHING = 1e-6;
/** A payoff that jumps is read this share of the level to either side. */
const BESIDE = 1e-9;
/** Where a profit that rises or falls without end is taken to have shown its sign. */
const FAR_BEYOND = 1000;
const STEPS = 200;

/** Where the profit at the horizon bends or jumps. */
export function cornersOf(curve: ProfitCurve): number[] {
  const around = (level: number): number[] => [level * (1 - BESIDE), level * (1 + BESIDE)];
  return curve.legs.flatMap(({ instrument }) => {
    if (!('strike' in instrument) || !curve.isOnAxis(instrument)) return [];
    if (instrument.kind === 'digital') return around(instrument.strike);
    return [
      instrument.strike,
      ...(instrument.kind === 'barrier' ? around(instrument.barrier) : []),
    ];
  });
}

/** Every level for one price, but only `shown` where several are tied by an assumption. */
export function breakEvensOf(curve: ProfitCurve, shown: readonly number[]): number[] {
  const isOpen =
    curve.hasOneDriver && !curve.legs.some(({ instrument }) => isPathProduct(instrument));
  const levels = rising(isOpen ? [...shown, ...levelsOf(curve)] : shown);
  if (isOpen && farSlopeOf(curve) !== 0) levels.push(FAR_BEYOND * levels[levels.length - 1]);
  const signs = levels.map((level) => signOf(curve.atHorizon(level)));
  const found = levels.slice(1).flatMap((upper, step) => {
    const [lower, before, after] = [levels[step], signs[step], signs[step + 1]];
    if (before === after || Number.isNaN(before + after)) return [];
    if (before === 0 || after === 0) return before === 0 ? lower : upper;
    const tolerance = BESIDE * curve.level;
    return findRoot((level) => curve.atHorizon(level), { lower, upper, tolerance }) ?? [];
  });
  return rising(found.map((level) => Number(level.toPrecision(8)))).filter((level) => level > 0);
}

export function signOf(profit: number): number {
  return Math.abs(profit) < NOTHING ? 0 : Math.sign(profit);
}

/**
 * The most that can be won and lost by the horizon. Each driver is free to go anywhere, since no
 * rule for how they usually move together is a bound.
 */
export function extremesOf(
  { legs, horizon }: ProfitCurve,
  pricing: Pricing,
): Pick<Payoff, 'largestGain' | 'largestLoss'> {
  const byDriver = new Map<string, TradedLeg[]>();
  for (const leg of legs) {
    const [driver] = driversOf(leg.instrument);
    byDriver.set(driver, [...(byDriver.get(driver) ?? []), leg]);
  }
  let [highest, lowest] = [0, 0];
  for (const own of byDriver.values()) {
    const curve = new ProfitCurve(own, pricing, horizon);
    const profits = levelsOf(curve).map((level) => curve.atHorizon(level));
    const slope = farSlopeOf(curve);
    highest += slope > 0 ? Infinity : Math.max(...profits);
    lowest += slope < 0 ? -Infinity : Math.min(...profits);
  }
  return { largestGain: extreme(highest), largestLoss: extreme(0 - lowest) };
}

export function rising(levels: readonly number[]): number[] {
  return [...new Set(levels)].sort((a, b) => a - b);
}

export function evenlySpaced(low: number, high: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, step) => low + ((high - low) * step) / steps);
}

/** From nothing to well past every strike. */
function levelsOf(curve: ProfitCurve): number[] {
  const corners = cornersOf(curve);
  const top = Math.max(curve.level, ...corners) * (isEquity(curve.lead) ? 2 : 5);
  return [...corners, ...evenlySpaced(0, top, STEPS)];
}

/** Dollars a point once every call is in the money, leaving aside the carry of later options. */
function farSlopeOf(curve: ProfitCurve): number {
  const slope = curve.legs.reduce((sum, { instrument, size }) => {
    if ('strike' in instrument) {
      return instrument.kind === 'vanilla' && instrument.right === 'C' ? sum + size : sum;
    }
    const isFund = instrument.kind === 'share' && isEquity(instrument);
    return sum + size * (isFund ? SPY_FUND.shareOfIndex : 1);
  }, 0);
  if (signOf(slope) !== 0) return slope;
  // A later future, or SPY, offsets all of an earlier leg but its carry, which grows with the index.
  const carries = curve.legs.some(
    ({ instrument }) => !('strike' in instrument) && !curve.isFixedByAxis(instrument),
  );
  if (!carries) return 0;
  const far = FAR_BEYOND * curve.level;
  const carry = (curve.atHorizon(2 * far) - curve.atHorizon(far)) / far;
  return signOf(carry) ? carry : 0;
}

function extreme(dollars: number): Extreme {
  if (Number.isNaN(dollars)) return null;
  return dollars === Infinity ? 'unbounded' : dollars;
}

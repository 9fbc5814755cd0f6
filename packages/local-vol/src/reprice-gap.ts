import { intrinsicValue } from '@vixd/numerics';
import type { LocalVol, Slab, Slice } from '@vixd/records';
import { impliedVols } from './implied-vols.ts';
import { LocalVolSolver, type SolverOptions } from './solver.ts';

/** The furthest that a surface, solved again, lies from its published smiles. */
export interface RepriceGap {
  /** In volatility, as a fraction. */
  size: number;
  expiry: string;
  strike: number;
}

/** Under about a tick of time value, a vol point is worth too little to judge a price by. */
const MIN_TIME_VALUE = 0.04;
/** A grid's error moves smoothly with its inputs, so a gap holds until one has moved this much. */
const MAX_CHANGE = 0.1;

export function repriceGap(
  localVol: LocalVol,
  slices: readonly Slice[],
  options?: SolverOptions,
): RepriceGap {
  const solver = new LocalVolSolver(localVol, options);
  const worst = { size: 0, expiry: slices[0].expiry, strike: slices[0].forward };
  for (const slice of slices) {
    const { expiry, t, forward, discount } = slice;
    const quotes = slice.quotes.filter(({ strike, right, model, earlyExercise, modelVol }) => {
      const payoff = intrinsicValue(forward, strike, right);
      return modelVol !== null && (model - earlyExercise) / discount - payoff >= MIN_TIME_VALUE;
    });
    const strikes = quotes.map(({ strike }) => strike);
    const calls = solver.calls(t, strikes);
    const timeValues = strikes.map((strike, i) => calls[i] - intrinsicValue(forward, strike, 'C'));
    impliedVols(slice, strikes, timeValues).forEach((vol, i) => {
      const size = Math.abs((vol ?? 0) - (quotes[i].modelVol ?? 0));
      if (size > worst.size) Object.assign(worst, { size, expiry, strike: strikes[i] });
    });
  }
  return worst;
}

/** Whether a gap that was measured on one surface still holds for the next. */
export function isMuchTheSame(measured: LocalVol, next: LocalVol): boolean {
  const isNear = (a = 0, b = 0): boolean => Math.abs(a - b) <= MAX_CHANGE * Math.min(a, b);
  const areNear = (a: number[], b: number[]): boolean =>
    a.length === b.length && a.every((value, k) => isNear(value, b[k]));
  const isAlike = (a: Slab, b: Slab): boolean =>
    a.gridScale === b.gridScale &&
    isNear(a.to, b.to) &&
    isNear(a.gridDeviation, b.gridDeviation) &&
    a.levels === b.levels &&
    areNear(a.vols, b.vols);
  return (
    measured.slabs.length === next.slabs.length &&
    measured.meanReversion === next.meanReversion &&
    isNear(measured.spot ?? 0, next.spot ?? 0) &&
    measured.slabs.every((slab, i) => isAlike(slab, next.slabs[i]))
  );
}

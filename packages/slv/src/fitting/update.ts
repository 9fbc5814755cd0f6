import { valueAt } from '@vixd/numerics';
import {
  basketWeights,
  factorOf,
  EVEN,
  middleOf,
  ETP,
  ODD,
  type Interval,
  type Simulated,
} from '../engine/dynamics.ts';
import { tabulate } from '../engine/levels.ts';
import { ownerOf } from '../market/joint-market.ts';
import type { Target } from '../market/targets.ts';
import { CALLS_AT_START, onGrid, type Leg } from '../pricing/forward-equation.ts';
import { excessOf } from './band-loss.ts';
import { correctionAt, type Correction } from './correction.ts';
import type { Pass } from './particle-pass.ts';
import type { Setup } from './setup.ts';
import { carry, fitSmile, type SmileProblem } from './smile-fit.ts';

const ITERATIONS = 3;

export interface Update {
  corrections: Correction[];
  /** The most that it should bring any price nearer to its band, in margins. */
  gain: number;
}

/**
 * A pass has measured each underlying's variance given its own level. The forward equation with
 * those variances says how prices answer to a correction; the particles say where they are now.
 */
export function improve(setup: Setup, pass: Pass): Update {
  const update = { corrections: [...pass.corrections], gain: 0 };
  improveChain(setup, pass, update, { underlying: ETP, legs: pass.legs[ETP] });
  for (const underlying of [EVEN, ODD]) {
    const legs = pass.legs[underlying].map((leg, index) =>
      setup.form.isScaled
        ? rescaled(setup, setup.market.intervals[index], leg, [
            pass.corrections,
            update.corrections,
          ])
        : leg,
    );
    improveChain(setup, pass, update, { underlying, legs });
  }
  return update;
}

/** A change to VXX's correction scales the futures too, roughly at the level that goes with theirs. */
function rescaled(
  { market, dynamics }: Setup,
  interval: Interval,
  leg: Leg,
  [from, to]: Correction[][],
): Leg {
  const owner = ownerOf(market, 'VXX', interval);
  if (owner < 0) return leg;
  const [even, odd] = basketWeights(dynamics, interval, middleOf(interval));
  const change = {
    ...to[owner],
    values: to[owner].values.map((value, knot) => value - from[owner].values[knot]),
  };
  const variances = tabulate(
    (level, node) =>
      leg.variances[node] * Math.exp(2 * correctionAt(change, 1 + (even + odd) * (level - 1))),
  );
  return { ...leg, variances };
}

/** Updates one underlying's expiries in time order, each starting where the last now ends. */
export function improveChain(
  setup: Setup,
  pass: Pass,
  update: Update,
  { underlying, legs }: { underlying: Simulated; legs: Leg[] },
): void {
  const { market } = setup;
  let [measured, updated, reached] = [CALLS_AT_START, CALLS_AT_START, 0];
  market.targets.forEach((target, index) => {
    if (target.underlying !== underlying) return;
    const { symbol } = target;
    const first = market.intervals.findIndex(
      (interval) => ownerOf(market, symbol, interval) === index,
    );
    const end = market.intervals.findIndex(({ to }) => to === target.t) + 1;
    measured = carry(measured, pass.legs[underlying].slice(reached, end));
    updated = refit(setup, pass, update, {
      index,
      start: carry(updated, legs.slice(reached, first)),
      legs: legs.slice(first, end).map((leg, offset) => {
        return { ...leg, lever: leverOf(setup, symbol, market.intervals[first + offset]) };
      }),
      measured,
    });
    reached = end;
  });
}

interface Refit extends Pick<SmileProblem, 'start' | 'legs' | 'smoothing'> {
  /** The target's. */
  index: number;
  /** The forward equation's calls at its expiry, under the variances that the pass had. */
  measured: Float64Array;
}

/** Updates one target's correction, and returns the calls that it should then have. */
export function refit(
  { market, form }: Setup,
  pass: Pass,
  update: Update,
  { index, measured, ...problem }: Refit,
): Float64Array {
  const target = market.targets[index];
  const { symbol, strikes, bands } = target;
  const prices = bandPrices(target, pass, index);
  const fit = fitSmile({
    ...problem,
    target,
    correction: pass.corrections[index],
    offsets: bands.map((band, row) => prices[row] - valueAt(measured, onGrid(strikes[band.index]))),
    limit: form.limits[symbol],
    iterations: ITERATIONS,
  });
  update.corrections[index] = fit.correction;
  bands.forEach((band, row) => {
    const gain = Math.abs(excessOf(band, prices[row])) - Math.abs(excessOf(band, fit.prices[row]));
    update.gain = Math.max(update.gain, band.weight * gain);
  });
  return fit.calls;
}

export function bandPrices(target: Target, pass: Pass, index: number): number[] {
  return target.bands.map((band) => pass.prices[index].calls[band.index].mean);
}

/** How much of a change in a correction reaches its underlying's log volatility. */
export function leverOf(
  { market, dynamics, form }: Setup,
  symbol: Target['symbol'],
  interval: Interval,
): number {
  if (symbol === 'VXX') return 1;
  const weights = basketWeights(dynamics, interval, middleOf(interval));
  const share = weights[factorOf(interval.front)] / (weights[0] + weights[1]);
  const isLinked = ownerOf(market, 'VXX', interval) >= 0;
  return form.profile(interval.frontWeight) * (isLinked ? 1 - form.feedback * share : 1);
}

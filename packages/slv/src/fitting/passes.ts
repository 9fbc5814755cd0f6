import { basketWeights, copyOf, middleOf, UNDERLYINGS, type Interval } from '../engine/dynamics.ts';
import { valueAt } from '../engine/levels.ts';
import type { Target } from '../market/targets.ts';
import { CALLS_AT_START, onGrid } from '../pricing/forward-equation.ts';
import { bandLoss, excessOf } from './band-loss.ts';
import type { Correction } from './correction.ts';
import { ownerOf, particlePass, type Pass, type Setup } from './particle-pass.ts';
import { carry, fitSmile } from './smile-fit.ts';

/** Passes end when no price outside its inner band can come this many margins nearer, noise apart. */
const TOLERANCE = 0.25;
const MOST_PASSES = 8;
const ITERATIONS = 3;

export interface Calibration {
  best: Pass;
  passes: number;
}

export interface Schedule {
  start: Correction[];
  paths: number;
  /** Passes with a quarter of the paths come first, while the error is far above the noise. */
  roughPasses: number;
}

/** Alternates particle passes, all on the same random numbers, with updates of the corrections. */
export function runPasses(setup: Setup, { start, paths, roughPasses }: Schedule): Calibration {
  let corrections = start;
  for (let done = 0; done < roughPasses; done++) {
    ({ corrections } = improve(setup, particlePass(setup, corrections, paths / 4)));
  }

  let best: { pass: Pass; loss: number } | undefined;
  for (let done = 1; ; done++) {
    const pass = particlePass(setup, corrections, paths);
    const loss = lossOf(setup.market.targets, pass);
    if (best === undefined || loss < best.loss) best = { pass, loss };
    const update = improve(setup, pass);
    if (update.gain < TOLERANCE || done === MOST_PASSES) {
      return { best: best.pass, passes: roughPasses + done };
    }
    ({ corrections } = update);
  }
}

function bandPrices(target: Target, pass: Pass, index: number): number[] {
  return target.bands.map((band) => pass.prices[index].calls[band.index].mean);
}

export function lossOf(targets: readonly Target[], pass: Pass): number {
  return targets.reduce(
    (sum, target, index) => sum + bandLoss(target.bands, bandPrices(target, pass, index)),
    0,
  );
}

interface Update {
  corrections: Correction[];
  /** The most that the update should bring any price nearer to its band, in margins. */
  gain: number;
}

/**
 * The pass has measured each underlying's variance given its own level. The forward equation with
 * those variances says how prices answer to a correction; the particles say where they are now.
 */
function improve(setup: Setup, pass: Pass): Update {
  const { market, form } = setup;
  const update = { corrections: [...pass.corrections], gain: 0 };
  for (const underlying of UNDERLYINGS) {
    let [before, after, reached] = [CALLS_AT_START, CALLS_AT_START, 0];
    market.targets.forEach((target, index) => {
      if (target.underlying !== underlying) return;
      const end = market.intervals.findIndex(({ to }) => to === target.t) + 1;
      const first = market.intervals.findIndex(
        (at) => ownerOf(market, target.symbol, at) === index,
      );
      const legs = pass.legs[underlying];
      before = carry(before, legs.slice(reached, end));
      const prices = bandPrices(target, pass, index);
      const fit = fitSmile({
        start: carry(after, legs.slice(reached, first)),
        legs: legs.slice(first, end).map((leg, offset) => {
          return { ...leg, lever: leverOf(setup, target, market.intervals[first + offset]) };
        }),
        target,
        correction: pass.corrections[index],
        offsets: target.bands.map(
          (band, row) => prices[row] - valueAt(before, onGrid(target.strikes[band.index])),
        ),
        limit: form.limits[target.symbol],
        iterations: ITERATIONS,
      });
      [after, reached] = [fit.calls, end];
      update.corrections[index] = fit.correction;
      target.bands.forEach((band, row) => {
        const gain =
          Math.abs(excessOf(band, prices[row])) - Math.abs(excessOf(band, fit.prices[row]));
        const noise = pass.prices[index].calls[band.index].error / band.margin;
        update.gain = Math.max(update.gain, band.weight * (gain - noise));
      });
    });
  }
  return update;
}

/** How much of a change in its correction reaches an underlying's log volatility. */
function leverOf({ market, dynamics, form }: Setup, target: Target, interval: Interval): number {
  if (target.symbol === 'VXX') return 1;
  const weights = basketWeights(dynamics, interval, middleOf(interval));
  const share = weights[copyOf(interval.front)] / (weights[0] + weights[1]);
  const isLinked = ownerOf(market, 'VXX', interval) >= 0;
  return form.profile(interval.frontWeight) * (isLinked ? 1 - form.feedback * share : 1);
}

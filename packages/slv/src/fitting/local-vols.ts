import type { Interval } from '../engine/dynamics.ts';
import { tabulate } from '../engine/levels.ts';
import type { JointMarket } from '../market/joint-market.ts';
import type { Target } from '../market/targets.ts';
import { CALLS_AT_START } from '../pricing/forward-equation.ts';
import { correctionFor, correctionTable } from './correction.ts';
import { carry, fitSmile } from './smile-fit.ts';

const LIMIT = 2;
const ITERATIONS = 5;

/** A stretch of time with one local volatility, and the smile at its end if there is one. */
interface Stretch {
  intervals: Interval[];
  target: Target | undefined;
  guess: Float64Array;
}

/**
 * For each future, the local volatility of the normalised spot process (Grasselli, Mazzoran and
 * Pallavicini, 3.18) while it is the front month. The VIX surface gives the shape, and each monthly
 * smile is then fitted again under this mean reversion. A month with no smile repeats the last.
 */
export function fitSpotVols(market: JointMarket, meanReversion: number): Float64Array[] {
  const stretches = market.futures.map(({ t }, front) => ({
    intervals: market.intervals.filter((interval) => interval.front === front),
    target: market.targets.find((target) => target.symbol === 'VIX' && target.t === t),
    guess: market.spotVols[front],
  }));
  return fitStretches(stretches, meanReversion);
}

/** For each VXX expiry, the ETP's local volatility since the one before. */
export function fitEtpVols({ targets, intervals, noteVols }: JointMarket): Float64Array[] {
  const notes = targets.filter(({ symbol }) => symbol === 'VXX');
  const stretches = notes.map((target, index) => ({
    intervals: intervals.filter(({ to }) => to > (notes[index - 1]?.t ?? 0) && to <= target.t),
    target,
    guess: noteVols[index],
  }));
  return fitStretches(stretches, 0);
}

function fitStretches(stretches: Stretch[], speed: number): Float64Array[] {
  let calls = CALLS_AT_START;
  let lastFitted: Float64Array | undefined;
  return stretches.map(({ intervals, target, guess }) => {
    const shape = target ? taper(guess, target) : (lastFitted ?? guess);
    const variances = shape.map((vol) => vol * vol);
    const legs = intervals.map(({ from, to }) => ({
      duration: to - from,
      speed,
      variances,
      lever: 1,
    }));
    if (target === undefined) {
      calls = carry(calls, legs);
      return shape;
    }

    const bands = target.bands.map((band) => ({ ...band, low: band.smile, high: band.smile }));
    const fit = fitSmile({
      start: calls,
      legs,
      target: { ...target, bands },
      correction: correctionFor(target),
      limit: LIMIT,
      iterations: ITERATIONS,
    });
    const shifts = correctionTable(fit.correction);
    calls = fit.calls;
    return (lastFitted = tabulate((_, node) => shape[node] * Math.exp(shifts[node])));
  });
}

/**
 * Beyond the quotes and three deviations, volatility in points stops growing.
 * A flat lognormal volatility there would
 * give a tail that no quote asks for, which one market would then force on the other, and which
 * holds a share of the forward in paths too rare to sample.
 */
function taper(vols: Float64Array, { strikes, bands, slice, t }: Target): Float64Array {
  const highest = strikes[bands[bands.length - 1].index];
  const from = Math.max(highest, Math.exp(3 * (slice.atmVol ?? 1) * Math.sqrt(t)));
  return tabulate((level, node) => vols[node] * Math.min(1, from / level));
}

import { tabulate } from '../engine/levels.ts';
import type { JointMarket } from '../market/joint-market.ts';
import { CALLS_AT_START } from '../pricing/forward-equation.ts';
import { correctionFor, correctionTable } from './correction.ts';
import { carry, fitSmile } from './smile-fit.ts';

const LIMIT = 2;
const ITERATIONS = 6;

/**
 * For each future, the local volatility of the normalised spot process (Grasselli, Mazzoran and
 * Pallavicini, 3.18) while it is the front month. The VIX surface gives the shape, and each monthly
 * smile is then fitted again under this mean reversion. A month with no smile repeats the last.
 */
export function fitSpotVols(market: JointMarket, meanReversion: number): Float64Array[] {
  let calls = CALLS_AT_START;
  let lastFitted: Float64Array | undefined;
  return market.futures.map(({ expiry }, front) => {
    const target = market.targets.find((t) => t.symbol === 'VIX' && t.slice.expiry === expiry);
    const guess = target ? market.spotVols[front] : (lastFitted ?? market.spotVols[front]);
    const variances = guess.map((vol) => vol * vol);
    const legs = market.intervals
      .filter((interval) => interval.front === front)
      .map(({ from, to }) => ({ duration: to - from, speed: meanReversion, variances, lever: 1 }));
    if (target === undefined) {
      calls = carry(calls, legs);
      return guess;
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
    return (lastFitted = tabulate((_, node) => guess[node] * Math.exp(shifts[node])));
  });
}

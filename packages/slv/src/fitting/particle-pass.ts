import {
  factorOf,
  EVEN,
  meanVariance,
  middleOf,
  ETP,
  ODD,
  type Interval,
  type Stage,
} from '../engine/dynamics.ts';
import { NODES, tabulate } from '../engine/levels.ts';

import { ownerOf } from '../market/joint-market.ts';

import { conditionalMean } from '../pricing/conditional-mean.ts';
import type { Leg } from '../pricing/forward-equation.ts';
import { HedgedPricer, type StripPrices } from '../pricing/hedged-pricer.ts';
import { correctionTable, type Correction } from './correction.ts';
import { stored, type Link } from './forms.ts';
import type { Setup } from './setup.ts';

export interface Pass {
  /** For each target. */
  corrections: Correction[];
  prices: StripPrices[];
  /** For each interval. */
  stages: Stage[];
  links: (Link | undefined)[];
  /** For each underlying, and then each interval. */
  legs: Leg[][];
}

const LEAST_VOL = 0.005;

/**
 * The particle method (Guyon and Henry-Labordère, 2012): each stage's tables come from conditional
 * expectations over the particles that are about to cross it.
 *
 * The leverage uses the variance observed one stage earlier. It changes slowly, and this way one
 * round of the threads both moves the particles and observes all that the next stage needs.
 */
export function particlePass(setup: Setup, corrections: Correction[], paths: number): Pass {
  const { swarm, market, dynamics, seed } = setup;
  const { meanReversion } = dynamics;
  const pricer = new HedgedPricer({
    swarm,
    meanReversion,
    strips: market.targets,
    withErrors: false,
  });
  const shifts = corrections.map(correctionTable);
  const stages: Stage[] = [];
  const links: Pass['links'] = [];

  swarm.launch({ dynamics, paths, seed });
  let next: Stage | undefined = withLeverage(setup, shifts, market.intervals[0], undefined);
  swarm.advance(undefined, next);
  for (let index = 0; next !== undefined; index++) {
    const link = linkNote(setup, shifts, index);
    const stage: Stage = { ...next, ...link?.table };
    const following = market.intervals.at(index + 1);
    next = following && withLeverage(setup, shifts, following, stage.from);
    pricer.advance(stage, next);
    stages.push(stage);
    links.push(link);
  }
  return { corrections, prices: pricer.prices, stages, links, legs: pricer.legs };
}

/** Each factor's local volatility, corrected, over the root of the variance given that factor (3.23). */
function withLeverage(
  { swarm, market, dynamics, form, spotVols }: Setup,
  shifts: Float64Array[],
  interval: Interval,
  observedAt: number | undefined,
): Stage {
  const growth =
    meanVariance(dynamics, middleOf(interval)) / meanVariance(dynamics, observedAt ?? 0);
  const frontShifts: Float64Array | undefined = shifts[ownerOf(market, 'VIX', interval)];
  const profile = form.profile(interval.frontWeight);
  const local = spotVols[interval.front];

  const [evenVols, oddVols] = [EVEN, ODD].map((factor) => {
    const bins = swarm.observed(factor);
    const variances =
      observedAt === undefined ? tabulate(() => 1) : conditionalMean(bins, (j) => bins[4 * j + 1]);
    const own = factor === factorOf(interval.front) ? frontShifts : undefined;
    const vols: number[] = [];
    for (let node = 0; node < NODES; node++) {
      const corrected = own ? local[node] * Math.exp(profile * own[node]) : local[node];
      const vol = corrected / Math.sqrt(growth * variances[node]);
      vols.push(stored(Math.min(Math.max(vol, LEAST_VOL), dynamics.largestVol)));
    }
    return vols;
  });
  return { ...interval, evenVols, oddVols };
}

export function linkNote(
  setup: Setup,
  shifts: Float64Array[],
  index: number,
  correlation = setup.dynamics.correlation,
): Link | undefined {
  const { swarm, market, dynamics, form } = setup;
  const interval = market.intervals[index];
  const owner = ownerOf(market, 'VXX', interval);
  if (owner < 0) return undefined;
  const [own, vols] = [shifts[owner], setup.noteVols[owner]];
  const growth = meanVariance(dynamics, middleOf(interval)) / meanVariance(dynamics, interval.from);
  const wanted = tabulate((_, node) => (vols[node] ** 2 * Math.exp(2 * own[node])) / growth);
  return form.link({
    interval,
    bins: swarm.observed(ETP),
    wanted,
    correlation,
  });
}

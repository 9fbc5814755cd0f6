import type { CurveModel } from '@vixd/records';
import { ETP, meanVariance, middleOf } from '../engine/dynamics.ts';
import { CENTRE, tabulate } from '../engine/levels.ts';
import { Team } from '../engine/team.ts';
import { correctionTable, type Correction } from '../fitting/correction.ts';
import { PAPER } from '../fitting/parameters.ts';
import { setupWith, threadsOf, type Setup } from '../fitting/setup.ts';
import type { JointMarket } from '../market/joint-market.ts';
import type { JointSettings } from '../settings.ts';
import { rounded, type CurveHistory } from './history.ts';
import { dynamicsOf, termFactor, type CurveLaw, type CurveSlab } from './model.ts';
import { correlationsFor } from './parameters.ts';
import { CurveSwarm, levelOf } from './swarm.ts';

/** What stays the same from one pass to the next. */
export interface CurveSetup extends Setup, Pick<CurveModel, 'correlations' | 'volDecay'> {
  slabs: CurveSlab[];
  /** The last future that VXX comes to hold. The calibration has no need of later ones. */
  lastHeld: number;
}

/** Each month's skew starts as the two-factor form's at this mean reversion, which hardly matters. */
const SHAPE_REVERSION = 4;

/**
 * The share of its own skew that a future has before it is the front. It never changes the level at
 * the money, which is history's. Without it, dear VXX options leave VIX's puts too dear to fit.
 */
export const BACK_SHARE = 0.3;

export function curveSetup(
  unsplit: JointMarket,
  settings: JointSettings,
  history: CurveHistory,
): CurveSetup {
  const { futures } = unsplit;
  const targets = unsplit.targets.map((target) => {
    const future = futures.findIndex(({ expiry }) => expiry === target.slice.expiry);
    return { ...target, underlying: target.symbol === 'VXX' ? ETP : levelOf(future) };
  });
  const correlations = correlationsFor(history, settings, futures.length);
  const swarm = new CurveSwarm(Team.withThreads(threadsOf(settings)));
  const base = setupWith(
    { swarm, market: { ...unsplit, targets }, settings },
    { meanReversion: SHAPE_REVERSION, volOfVol: settings.volOfVol ?? PAPER.volOfVol },
  );
  const volDecay = settings.volDecay ?? history.volDecay;
  const vols = monthlyVols(base.market, volDecay);
  const slabs = base.market.intervals.map((interval) => {
    const variance = meanVariance(base.dynamics, middleOf(interval));
    return { ...interval, vol: rounded(vols[interval.front] / Math.sqrt(variance), 4) };
  });
  return {
    ...base,
    dynamics: dynamicsOf({ ...base.dynamics, correlations }),
    correlations,
    volDecay,
    slabs,
    lastHeld: slabs[slabs.length - 1].front + 1,
  };
}

/**
 * For each month, the volatility of a 30-day future that gives that month's VIX options their
 * variance at the money. A month without options takes the next one's, or the last.
 */
function monthlyVols({ futures, targets, intervals }: JointMarket, volDecay: number): number[] {
  const fitted = targets.flatMap(({ symbol, t, slice }) => {
    if (symbol !== 'VIX') return [];
    const exposure = intervals
      .filter(({ to }) => to <= t)
      .map((part) => (part.to - part.from) * termFactor(volDecay, t - middleOf(part)) ** 2)
      .reduce((sum, part) => sum + part);
    return { t, vol: (slice.atmVol ?? 1) * Math.sqrt(t / exposure) };
  });
  return futures.map(
    ({ t }) => (fitted.find((month) => month.t >= t) ?? fitted[fitted.length - 1]).vol,
  );
}

/** Each future's two tables, from its month's local volatility and its correction. */
export function lawOf(
  setup: CurveSetup,
  corrections: readonly Correction[],
  firstCorrelations: number[][],
): CurveLaw {
  const { market, spotVols, volDecay, correlations } = setup;
  const futures = market.futures.map((future, index) => {
    const owner = market.targets.findIndex(({ underlying }) => underlying === levelOf(index));
    const shifts = owner < 0 ? tabulate(() => 0) : correctionTable(corrections[owner]);
    const shape = spotVols[index].map((vol) => Math.log(vol / spotVols[index][CENTRE]));
    const back = tabulate((_, node) => BACK_SHARE * (shape[node] + shifts[node] - shifts[CENTRE]));
    const front = tabulate((_, node) => shape[node] + shifts[node] - back[node]);
    return { ...future, skew: storedFactors(back), frontSkew: storedFactors(front) };
  });
  return { futures, volDecay, correlations, firstCorrelations };
}

function storedFactors(logarithms: Float64Array): number[] {
  return Array.from(logarithms, (value) => Math.max(Math.round(1e4 * Math.exp(value)), 1) / 1e4);
}

import { findRoot } from '@vixd/numerics';
import { basketWeights, middleOf } from '../engine/dynamics.ts';
import type { JointMarket } from '../market/joint-market.ts';

const SLOWEST = 3;
const FASTEST = 8;
const WITHOUT_NOTE = 5;

/**
 * The mean reversion at which VIX options alone give VXX about its market variance, so that the
 * scale stays near one. It needs only to be roughly right, and treats every level as Gaussian.
 */
export function matchMeanReversion(market: JointMarket, correlation: number): number {
  const last = market.targets.findLast(({ symbol, slice }) => symbol === 'VXX' && slice.atmVol);
  if (!last?.slice.atmVol) return WITHOUT_NOTE;
  const marketVariance = last.slice.atmVol ** 2 * last.t;

  const excess = (meanReversion: number): number => {
    const variances = spotVariances(market, meanReversion);
    let total = 0;
    for (const interval of market.intervals.filter(({ to }) => to <= last.t)) {
      const [even, odd] = basketWeights({ ...market, meanReversion }, interval, middleOf(interval));
      const exposure = even * even + odd * odd + 2 * correlation * even * odd;
      total += exposure * variances[interval.front] * (interval.to - interval.from);
    }
    return total - marketVariance;
  };
  const root = findRoot(excess, { lower: SLOWEST, upper: FASTEST, tolerance: 0.01 });
  return root === undefined ? (excess(SLOWEST) < 0 ? SLOWEST : FASTEST) : Math.round(4 * root) / 4;
}

/** The spot process's variance per year in each month, from the at-the-money volatilities. */
function spotVariances({ futures, targets }: JointMarket, speed: number): number[] {
  const smiles = targets.filter(({ symbol, slice }) => symbol === 'VIX' && slice.atmVol);
  const rates = smiles.map(({ t, slice }, index) => {
    const before = smiles[index - 1] ?? { t: 0, slice };
    const left = Math.exp(-2 * speed * (t - before.t));
    const added = (slice.atmVol ?? 0) ** 2 * t - left * (before.slice.atmVol ?? 0) ** 2 * before.t;
    return { t, rate: (2 * speed * Math.max(added, 0)) / (1 - left) };
  });
  return futures.map(({ t }) => (rates.find((point) => point.t >= t) ?? rates.at(-1))?.rate ?? 0);
}

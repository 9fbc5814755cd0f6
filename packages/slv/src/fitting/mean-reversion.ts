import { findRoot } from '@vixd/numerics';
import { basketWeights, middleOf } from '../engine/dynamics.ts';
import type { JointMarket } from '../market/joint-market.ts';

export const SLOWEST = 3;
export const FASTEST = 10;
const WITHOUT_ETP = 5;

/** Over longer than this, in years, VXX's variance hardly depends on the mean reversion. */
const TELLING_TIME = 45 / 365;

/**
 * The mean reversion at which VIX options alone give VXX about its market variance, so that the
 * scale stays near one. It needs only to be roughly right, and treats every level as Gaussian.
 */
export function matchMeanReversion(market: JointMarket, correlation: number): number {
  const notes = market.targets
    .flatMap(({ symbol, t, slice: { atmVol } }) =>
      symbol === 'VXX' && atmVol ? { t, atmVol } : [],
    )
    .filter(({ t }, index) => index === 0 || t <= TELLING_TIME);
  if (notes.length === 0) return WITHOUT_ETP;

  const excess = (meanReversion: number): number => {
    const rates = spotVariances(market, meanReversion);
    let [variance, sum] = [0, 0];
    for (const interval of market.intervals) {
      const [even, odd] = basketWeights({ ...market, meanReversion }, interval, middleOf(interval));
      const exposure = even * even + odd * odd + 2 * correlation * even * odd;
      variance += exposure * rates[interval.front] * (interval.to - interval.from);
      const etp = notes.find(({ t }) => t === interval.to);
      if (etp) sum += variance - etp.atmVol ** 2 * etp.t;
    }
    return sum;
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

import type { JointSettings } from '../settings.ts';
import { rounded, type CurveHistory } from './history.ts';

/** `estimateCurveHistory` on Cboe's daily settlements from December 2013 to 2026-07-06. */
export const BUILT_IN_HISTORY: CurveHistory = {
  days: 3163,
  correlations: [
    [1, 0.9686, 0.9432, 0.9136, 0.8931, 0.8831, 0.877],
    [0.9686, 1, 0.9865, 0.9602, 0.9399, 0.9297, 0.9277],
    [0.9432, 0.9865, 1, 0.9856, 0.9663, 0.954, 0.951],
    [0.9136, 0.9602, 0.9856, 1, 0.989, 0.9768, 0.9646],
    [0.8931, 0.9399, 0.9663, 0.989, 1, 0.9914, 0.976],
    [0.8831, 0.9297, 0.954, 0.9768, 0.9914, 1, 0.985],
    [0.877, 0.9277, 0.951, 0.9646, 0.976, 0.985, 1],
  ],
  volDecay: 0.8,
};

/** Beyond history's ranks, each future is this much the one before it, and otherwise noise. */
const FAR_NEIGHBOURS = 0.99;

/** The correlations of this many ranks. */
export function correlationsFor(
  { correlations }: CurveHistory,
  { curveCorrelation }: JointSettings,
  ranks: number,
): number[][] {
  const last = correlations.length - 1;
  const historic = (i: number, j: number): number =>
    correlations[Math.min(i, last)][Math.min(j, last)] *
    FAR_NEIGHBOURS ** Math.abs(Math.max(i, last) - Math.max(j, last));
  // One less a correlation is a squared distance, so any rate gives a valid matrix (Schoenberg).
  const rate = curveCorrelation && Math.log(curveCorrelation) / (1 - correlations[0][1]);
  return Array.from({ length: ranks }, (_, i) =>
    Array.from({ length: ranks }, (_, j) =>
      rounded(rate ? Math.exp(rate * (1 - historic(i, j))) : historic(i, j), 6),
    ),
  );
}

/** A day's returns may fall this far short of history's correlation, which covers their noise. */
const SHORTFALL = 0.005;
const CLOSEST = 0.995;

/**
 * History's correlations are those of daily returns. Close to an expiry the skew is so steep that a
 * day's return is far from linear in its shock, and `kept` is the share of the correlation that then
 * shows. To make up for it, the front future's shock is moved toward the second's.
 */
export function madeUpFor(correlations: number[][], kept: number): number[][] {
  const [front, second] = correlations;
  const pair = front[1];
  const wanted = Math.min((pair - SHORTFALL) / kept, CLOSEST);
  if (!(wanted > pair)) return correlations;
  const own = Math.sqrt((1 - wanted ** 2) / (1 - pair ** 2));
  const moved = front.map((withFront, rank) =>
    rank === 0 ? 1 : rounded(wanted * second[rank] + own * (withFront - pair * second[rank]), 6),
  );
  return correlations.map((row, rank) => (rank === 0 ? moved : [moved[rank], ...row.slice(1)]));
}

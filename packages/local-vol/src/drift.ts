import { fitReversionLevels, type ForwardPoint } from './reversion-levels.ts';

/** A drift that is linear in the level, `pull - speed x`. That is all that the solver needs. */
export interface Drift {
  forwardAt(t: number): number;
  /** How much of a move in the level at `from` is expected to remain at `to`. */
  persistence(from: number, to: number): number;
}

/** VIX's drift, k(θ - V), through every point. The last θ holds beyond them. */
export function revertingDrift(
  spot: number,
  meanReversion: number,
  points: readonly ForwardPoint[],
): Drift {
  const levels = fitReversionLevels({ spot, meanReversion }, points);
  const persistence = (from: number, to: number): number => Math.exp(-meanReversion * (to - from));
  return {
    persistence,
    forwardAt(t) {
      const i = intervalOf(points, t);
      if (t === points[i].t) return points[i].forward;
      const start = i > 0 ? points[i - 1] : { t: 0, forward: spot };
      return levels[i] + (start.forward - levels[i]) * persistence(start.t, t);
    },
  };
}

/** An ETP's drift: a constant rate between forwards, and the mean rate beyond the last. */
export function carryDrift(spot: number, points: readonly ForwardPoint[]): Drift {
  const forwardAt = (t: number): number => {
    const i = intervalOf(points, t);
    const end = points[i];
    if (t === end.t) return end.forward;
    const start = i > 0 && t < end.t ? points[i - 1] : { t: 0, forward: spot };
    return start.forward * (end.forward / start.forward) ** ((t - start.t) / (end.t - start.t));
  };
  return { forwardAt, persistence: (from, to) => forwardAt(to) / forwardAt(from) };
}

function intervalOf(points: readonly ForwardPoint[], t: number): number {
  let i = 0;
  while (i < points.length - 1 && points[i].t < t) i++;
  return i;
}

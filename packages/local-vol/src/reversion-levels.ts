export interface CurveStart {
  spot: number;
  meanReversion: number;
}

export interface ForwardPoint {
  t: number;
  forward: number;
}

/** The θ of each interval that reprices the forward at its end (Drimus and Farkas 2013, equation 3). */
export function fitReversionLevels(
  { spot, meanReversion }: CurveStart,
  points: readonly ForwardPoint[],
): number[] {
  let previous = { t: 0, forward: spot };
  return points.map((point) => {
    const reverted = -Math.expm1(-meanReversion * (point.t - previous.t));
    const theta = previous.forward + (point.forward - previous.forward) / reverted;
    previous = point;
    return theta;
  });
}

/** The lowest θ, as a share of its own forward. */
export function lowestLevelShare(start: CurveStart, points: readonly ForwardPoint[]): number {
  const levels = fitReversionLevels(start, points);
  return Math.min(...levels.map((theta, i) => theta / points[i].forward));
}

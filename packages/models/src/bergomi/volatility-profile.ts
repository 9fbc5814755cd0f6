import { gaussHermite } from '@vixd/numerics';
import { covarianceOver, persistence, rotate, varianceAlong } from './factors.ts';
import { futurePricer } from './quadrature.ts';
import type { Settlement } from './settlement.ts';

const BUMP = 1e-5;

/**
 * The root of the mean instantaneous variance of a future at time `at`. VIX options fix only its
 * integral over the future's life, whereas VXX feels only its last two months.
 */
export function instantaneousVol(settlement: Settlement, at: number): number {
  const { factors, t, direction } = settlement;
  const kept = persistence(factors, t - at);
  const priceAt = futurePricer(settlement, at);
  const logPrice = (x: number, y: number): number =>
    Math.log(priceAt({ x: kept.x * x, y: kept.y * y }));
  const axis = { x: kept.x * direction.x, y: kept.y * direction.y };
  const { along, across } = rotate(axis, covarianceOver(factors, at));
  const [first, second] = [gaussHermite(16), gaussHermite(2)];

  let variance = 0;
  first.nodes.forEach((u, i) => {
    second.nodes.forEach((v, j) => {
      const [x, y] = [u * along.x + v * across.x, u * along.y + v * across.y];
      const base = logPrice(x, y);
      const slope = {
        x: (logPrice(x + BUMP, y) - base) / BUMP,
        y: (logPrice(x, y + BUMP) - base) / BUMP,
      };
      const rate = varianceAlong(slope, { xx: 1, xy: factors.rho12, yy: 1 });
      variance += first.weights[i] * second.weights[j] * rate;
    });
  });
  return Math.sqrt(variance);
}

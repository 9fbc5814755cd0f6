import { CORRELATION, scale, spxOnly, within, type Search } from '../joint/dynamics.ts';
import { fitJoint } from '../joint/fit.ts';
import type { CalibratedModel } from '../model.ts';
import type { Recall } from '../recall.ts';
import type { SpxMarket } from '../spx-market.ts';
import type { VixMarket } from '../vix-market.ts';
import { contKokholmDynamics, tenorVariance, type SwapDynamics } from './dynamics.ts';

/** It starts from the lecture's three or four jumps a year, of about half the variance each. */
const FROM_VIX: Search = {
  ranges: {
    omega: scale(0.2, 2, 8),
    k1: scale(0.5, 15, 60),
    k2: scale(0.1, 2, 12),
    lambda: scale(0.1, 3.5, 20),
    m: within(0.05, 0.5, 3),
    delta: scale(0.05, 0.4, 1.5),
  },
  dynamicsOf: (values, curve) =>
    contKokholmDynamics(values as SwapDynamics, { rho: 0, tenors: [] }, curve),
};

/** The share of a tenor's variance that comes from the index's jumps, which sets its b. */
const JUMP_SHARE = spxOnly(scale(0.01, 0.4, 0.95));

/** Their two steps: VIX's options give the variance's dynamics, and then SPX's the index's. */
export function contKokholm(market: VixMarket, spx?: SpxMarket, recall?: Recall): CalibratedModel {
  const fromVix = fitJoint(FROM_VIX, market, undefined, recall);
  const { omega, k1, k2, lambda, m, delta } = fromVix.parameters;
  const swaps = { omega, k1, k2, lambda, m, delta };
  if (!spx) return { ...fromVix, parameters: swaps };

  const starts = [{ t: 0 }, ...market.futures.filter(({ t }) => t < spx.horizon)];
  const shares = Object.fromEntries(starts.map((_, i) => [`share${i}`, JUMP_SHARE]));
  const fromSpx: Search = {
    ranges: { rho: CORRELATION, ...shares },
    dynamicsOf: (values, curve) => {
      const tenors = starts.map(({ t }, i) => {
        const variance = values[`share${i}`] * tenorVariance(curve, starts, i);
        return { t, b: -Math.sqrt(variance / (lambda * (m * m + delta * delta))) };
      });
      return contKokholmDynamics(swaps, { rho: values.rho, tenors }, curve);
    },
  };
  return fitJoint(fromSpx, market, spx, recall);
}

/** Bergomi's two factors as a model of the index: forward variances on a curve, and a spot. */
import { loadings, type TwoFactors } from '../bergomi/factors.ts';
import { FactorPaths, type ScaledSettlement } from '../bergomi/paths.ts';
import { meanSettlement, settlementTimeValues } from '../bergomi/quadrature.ts';
import { settlementOf, type SmileShape } from '../bergomi/settlement.ts';
import { shapeCurves, type FittedShape } from '../bergomi/shapes.ts';
import { decayIntegral } from '../decay.ts';
import type { Dynamics } from '../joint/dynamics.ts';
import { simulateSpx, type VolatilityPaths } from '../joint/spx-simulation.ts';
import { levelAt, type ForwardVariance } from '../variance-curve.ts';
import { nearestInTime } from '../vix-market.ts';

export interface IndexModel {
  /** Their noises must be independent. */
  factors: TwoFactors;
  /** Of the variances before the first VIX expiry, on which there are no VIX options. */
  front: SmileShape;
  /** Each holds from its expiry to the next. */
  shapes: FittedShape[];
  rhoS1: number;
  rhoS2: number;
}

/** A VIX expiry takes its own shape, and the curve's mean, over all of its 30 days. */
export function indexDynamics(model: IndexModel, curve: ForwardVariance): Dynamics {
  const { factors, front, shapes, rhoS1, rhoS2 } = model;
  const scaled = ({ t }: { t: number }): ScaledSettlement => ({
    settlement: settlementOf('variance', factors, t, nearestInTime(shapes, t)),
    level: levelAt(curve, t),
  });
  return {
    parameters: {
      ...factors,
      rhoS1,
      rhoS2,
      frontZeta: front.zeta,
      frontGamma: front.gamma,
      frontBeta: front.beta,
    },
    curves: shapeCurves(shapes),
    curve,
    vixLaws: (times) =>
      times.map((t) => {
        const { settlement, level } = scaled({ t });
        return {
          future: level * meanSettlement(settlement),
          timeValues: (moneyness) => settlementTimeValues(settlement, moneyness),
        };
      }),
    spxSmiles: (smiles, { noise }) =>
      simulateSpx(volatilityPaths(model, curve, noise.paths), smiles, noise),
    futuresPaths: (request) => new FactorPaths(factors, scaled, request),
  };
}

function volatilityPaths(
  model: IndexModel,
  curve: ForwardVariance,
  paths: number,
): VolatilityPaths {
  const { factors, front, shapes, rhoS1, rhoS2 } = model;
  const { k1, k2 } = factors;
  const weights = loadings(factors, 0);
  // Each factor is held times its weight in the logarithm of the volatility.
  const [x, y] = [new Float64Array(paths), new Float64Array(paths)];
  return {
    correlations: [rhoS1, rhoS2],
    breaks: shapes.map(({ t }) => t),
    advance: ({ from, to }, [first, second], vols) => {
      const { zeta, gamma, beta } = shapes.findLast(({ t }) => t <= from) ?? front;
      const loud = (2 * zeta) / (1 - gamma + gamma * beta);
      const quiet = beta * loud;
      const spread =
        weights.x ** 2 * decayIntegral(2 * k1, from) + weights.y ** 2 * decayIntegral(2 * k2, from);
      const variance = curve.mean(from, to);
      const loudPart = variance * (1 - gamma) * Math.exp((-loud * loud * spread) / 2);
      const quietPart = variance * gamma * Math.exp((-quiet * quiet * spread) / 2);
      const [keptX, keptY] = [Math.exp(-k1 * (to - from)), Math.exp(-k2 * (to - from))];
      const moveX = weights.x * Math.sqrt(decayIntegral(2 * k1, to - from));
      const moveY = weights.y * Math.sqrt(decayIntegral(2 * k2, to - from));
      for (let path = 0; path < paths; path++) {
        const z = x[path] + y[path];
        const rest = quiet === 0 ? quietPart : quietPart * Math.exp(quiet * z);
        vols[path] = Math.sqrt(loudPart * Math.exp(loud * z) + rest);
        x[path] = keptX * x[path] + moveX * first[path];
        y[path] = keptY * y[path] + moveY * second[path];
      }
    },
  };
}

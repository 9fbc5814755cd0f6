import {
  covarianceOver,
  FAST_FACTORS,
  varianceAlong,
  type TwoFactors,
} from '../bergomi/factors.ts';
import { settlementOf } from '../bergomi/settlement.ts';
import { fitShape, type FittedShape } from '../bergomi/shapes.ts';
import { scale, spxOnly, within, type Search } from '../joint/dynamics.ts';
import { fitJoint, UNITS } from '../joint/fit.ts';
import { atMids, volsOf } from '../joint/targets.ts';
import type { ComparisonModel } from '../model.ts';
import { softened } from '../residuals.ts';
import { levelAt } from '../variance-curve.ts';
import { indexDynamics } from './dynamics.ts';

/** His set for the S&P 500's smile. */
export const SPX_FACTORS: TwoFactors = { nu: 3, theta: 0.139, k1: 8.59, k2: 0.47, rho12: 0 };

export interface Procedure {
  /** His first procedure keeps SPX's variance swaps. Otherwise the curve and the factors give way. */
  isCurveFixed: boolean;
  /** Leaves out the smile of the volatility of volatility. */
  isFlat?: boolean;
}

/** The correlations lie in a disc, so the search is over their size and their angle. */
const RANGES = {
  correlation: spxOnly(within(0.05, 0.8, 0.995)),
  angle: spxOnly(within(-0.8, 0.5, 1.5)),
  frontZeta: spxOnly(scale(0.05, 1, 4)),
};
const SMILE_RANGES = {
  frontGamma: spxOnly(within(0, 0.5, 0.95)),
  frontBeta: spxOnly(within(0, 0.2, 0.9)),
};

/** The search starts from his set for maturities of months. */
const FACTOR_RANGES = {
  theta: scale(0.02, FAST_FACTORS.theta, 0.7),
  k1: scale(3, FAST_FACTORS.k1, 40),
  k2: scale(0.1, FAST_FACTORS.k2, 3),
};

/** SPX's variance swaps give the curve, VIX the shapes, and SPX's smiles the correlations. */
export function bergomiWithSpx({ isCurveFixed, isFlat }: Procedure): ComparisonModel['calibrate'] {
  return (market, spx, recall) => {
    if (!spx) return { refusal: "It starts from SPX's variance swaps, and there are none." };
    const shapes = market.smiles.map((smile) => {
      const mids = atMids(smile);
      return fitShape('variance', SPX_FACTORS, smile, {
        level: isCurveFixed ? levelAt(spx.curve, smile.t) : undefined,
        isFlat,
        missesOf: (timeValues) =>
          volsOf(mids, timeValues).map((vol, i) => softened((vol - mids.vols[i]) / UNITS.VIX)),
      });
    });
    const search: Search = {
      ranges: { ...RANGES, ...(!isFlat && SMILE_RANGES), ...(!isCurveFixed && FACTOR_RANGES) },
      isCurveFixed,
      needsManyPaths: !isCurveFixed,
      dynamicsOf: (values, curve) => {
        const { correlation, angle, frontZeta, frontGamma = 0, frontBeta = 0, ...rest } = values;
        const factors = { ...SPX_FACTORS, ...rest };
        const front = { zeta: frontZeta, gamma: frontGamma, beta: frontBeta };
        const [rhoS1, rhoS2] = [-correlation * Math.cos(angle), -correlation * Math.sin(angle)];
        return indexDynamics(
          {
            factors,
            front,
            shapes: shapes.map((shape) => carriedTo(factors, shape)),
            rhoS1,
            rhoS2,
          },
          curve,
        );
      },
      remarks: isFlat
        ? ['It has no smile of volatility of volatility, so VIX smiles are flat.']
        : [],
    };
    return fitJoint(search, market, spx, recall);
  };
}

/** The shape that gives VIX about the same smile under other factors. */
function carriedTo(factors: TwoFactors, shape: FittedShape): FittedShape {
  const variance = (under: TwoFactors): number =>
    varianceAlong(
      settlementOf('variance', under, shape.t, shape).direction,
      covarianceOver(under, shape.t),
    );
  return { ...shape, zeta: shape.zeta * Math.sqrt(variance(SPX_FACTORS) / variance(factors)) };
}

import type { ModelCurve } from '@vixd/records';
import type { CalibratedModel, ComparisonModel } from '../model.ts';
import { simulateEtp } from '../etp-simulation.ts';
import { nearestInTime, type Future, type VixMarket } from '../vix-market.ts';
import type { TwoFactors } from './factors.ts';
import { atTheMoneySkew, INDEX_CORRELATIONS, skewStickiness, volOfVol } from './index-formulas.ts';
import { FactorPaths, type ScaledSettlement } from './paths.ts';
import { meanSettlement, settlementTimeValues } from './quadrature.ts';
import { settlementOf, type Variant } from './settlement.ts';
import { fitShape, shapeCurves, type FittedShape } from './shapes.ts';
import { instantaneousVol } from './volatility-profile.ts';

export { FAST_FACTORS, STANDARD_FACTORS } from './factors.ts';

const PROFILE_STEPS = 8;
const FORMULA_MONTHS = [1, 3, 6, 12, 24];

/** Bergomi's two-factor model. VIX options cannot identify the factors, so those are given. */
export function bergomi(variant: Variant, factors: TwoFactors): ComparisonModel['calibrate'] {
  return (market) => {
    const shapes = market.smiles.map((smile) => fitShape(variant, factors, smile));
    return calibratedModel(variant, factors, shapes, market);
  };
}

function calibratedModel(
  variant: Variant,
  factors: TwoFactors,
  shapes: FittedShape[],
  { holdings }: VixMarket,
): CalibratedModel {
  const known = new Map<string, ScaledSettlement>();
  // A future with no options takes the shape of the nearest that has some.
  const scaled = ({ expiry, t, forward }: Future): ScaledSettlement => {
    let found = known.get(expiry);
    if (!found) {
      const settlement = settlementOf(variant, factors, t, nearestInTime(shapes, t));
      found = { settlement, level: forward / meanSettlement(settlement) };
      known.set(expiry, found);
    }
    return found;
  };
  return {
    parameters: { ...factors },
    curves: [
      ...shapeCurves(shapes),
      ...shapes.map((shape) => profileCurve(shape, scaled(shape))),
      ...(variant === 'variance' ? varianceCurves(factors, shapes, scaled) : []),
    ],
    remarks: [],
    future: (future) => scaled(future).level * meanSettlement(scaled(future).settlement),
    vixSmile: (future, moneyness) => settlementTimeValues(scaled(future).settlement, moneyness),
    etpSmiles: (request) =>
      simulateEtp(new FactorPaths(factors, scaled, request), holdings, request),
  };
}

function profileCurve({ expiry, t }: Future, { settlement }: ScaledSettlement): ModelCurve {
  const points = Array.from({ length: PROFILE_STEPS + 1 }, (_, step) => {
    const at = t * (step / PROFILE_STEPS);
    return { t: at, value: instantaneousVol(settlement, at) };
  });
  return { name: 'futureVol', title: "The future's volatility over its life", expiry, points };
}

/** The index's formulas know one ν, so it is scaled by the mean of the fitted ζ. */
function varianceCurves(
  factors: TwoFactors,
  shapes: FittedShape[],
  scaled: (future: Future) => ScaledSettlement,
): ModelCurve[] {
  const zeta = shapes.reduce((sum, shape) => sum + shape.zeta, 0) / shapes.length;
  const fitted = { ...factors, nu: factors.nu * zeta };
  const curve = (name: string, title: string, at: (t: number) => number): ModelCurve => ({
    name,
    title,
    points: FORMULA_MONTHS.map((months) => ({ t: months / 12, value: at(months / 12) })),
  });
  return [
    {
      name: 'logSwapVol',
      title: 'Forward variance swap level, in VIX points',
      points: shapes.map((shape) => ({ t: shape.t, value: scaled(shape).level })),
    },
    curve('volOfVol', 'Volatility of the variance swap volatility', (t) => volOfVol(fitted, t)),
    curve('indexSkew', 'S&P 500 skew at the money, with assumed correlations', (t) =>
      atTheMoneySkew(fitted, INDEX_CORRELATIONS, t),
    ),
    curve('skewStickiness', 'S&P 500 skew stickiness ratio, with assumed correlations', (t) =>
      skewStickiness(fitted, INDEX_CORRELATIONS, t),
    ),
  ];
}

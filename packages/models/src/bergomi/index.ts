import { leastSquares } from '@vixd/numerics';
import type { ModelCurve } from '@vixd/records';
import type { CalibratedModel, ComparisonModel } from '../model.ts';
import { simulateEtp } from '../etp-simulation.ts';
import { smileResiduals } from '../residuals.ts';
import { nearestInTime, type Future, type VixMarket, type VixSmile } from '../vix-market.ts';
import { covarianceOver, loadings, varianceAlong, type TwoFactors } from './factors.ts';
import { atTheMoneySkew, INDEX_CORRELATIONS, skewStickiness, volOfVol } from './index-formulas.ts';
import { FactorPaths, type ScaledSettlement } from './paths.ts';
import { meanSettlement, settlementTimeValues } from './quadrature.ts';
import { settlementOf, type SmileShape, type Variant } from './settlement.ts';
import { instantaneousVol } from './volatility-profile.ts';

export { FAST_FACTORS, STANDARD_FACTORS } from './factors.ts';

type FittedShape = Future & SmileShape;

const START = { gamma: 0.6, beta: 0.15 };
/** Decides the shape only when an expiry has too few quotes to. */
const PULL_TO_START = 0.01;
/**
 * The most that the loud exponential may move the logarithm of VIX by, as a standard deviation.
 * Beyond it, its mean lies in a tail that no option prices, and the fit could hide it there.
 */
const MAX_LOUDNESS = 1.8;
const PROFILE_STEPS = 8;
const FORMULA_MONTHS = [1, 3, 6, 12, 24];

/** Bergomi's two-factor model. VIX options cannot identify the factors, so those are given. */
export function bergomi(variant: Variant, factors: TwoFactors): ComparisonModel['calibrate'] {
  return (market) => {
    const shapes = market.smiles.map((smile) => fitShape(variant, factors, smile));
    return calibratedModel(variant, factors, shapes, market);
  };
}

/** His second procedure: the options set the shape, and the future then sets the variance level. */
function fitShape(variant: Variant, factors: TwoFactors, smile: VixSmile): FittedShape {
  const { expiry, t, forward, atmVol, quotes } = smile;
  const moneyness = quotes.map((quote) => quote.moneyness);
  const unscaled = Math.sqrt(varianceAlong(loadings(factors, 0), covarianceOver(factors, t)));
  const shapeOf = ([loudness, gamma, beta]: Float64Array): SmileShape => ({
    zeta: (loudness * (1 - gamma + gamma * beta)) / unscaled,
    gamma,
    beta,
  });
  const { parameters } = leastSquares({
    residuals: (values) => {
      const shape = shapeOf(values);
      const settlement = settlementOf(variant, factors, t, shape);
      return [
        ...smileResiduals(quotes, settlementTimeValues(settlement, moneyness)),
        PULL_TO_START * (shape.gamma - START.gamma),
        PULL_TO_START * (shape.beta - START.beta),
      ];
    },
    start: [Math.min(2.5 * atmVol * Math.sqrt(t), MAX_LOUDNESS / 2), START.gamma, START.beta],
    lower: [1e-4, 0, 0],
    upper: [MAX_LOUDNESS, 0.995, 0.9],
    tolerance: 1e-4,
    maxIterations: 40,
  });
  return { expiry, t, forward, ...shapeOf(parameters) };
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

function shapeCurves(shapes: FittedShape[]): ModelCurve[] {
  const curve = (name: keyof SmileShape, title: string): ModelCurve => ({
    name,
    title,
    points: shapes.map((shape) => ({ t: shape.t, value: shape[name] })),
  });
  return [
    curve('zeta', 'Scale of the volatility of volatility'),
    curve('gamma', 'Weight of the quiet exponential'),
    curve('beta', 'Relative volatility of the quiet exponential'),
  ];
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

import { leastSquares } from '@vixd/numerics';
import type { ModelCurve } from '@vixd/records';
import { smileResiduals } from '../residuals.ts';
import type { Future, VixSmile } from '../vix-market.ts';
import { covarianceOver, loadings, varianceAlong, type TwoFactors } from './factors.ts';
import { meanSettlement, settlementTimeValues } from './quadrature.ts';
import { settlementOf, type SmileShape, type Variant } from './settlement.ts';

export type FittedShape = Future & SmileShape;

const START = { gamma: 0.6, beta: 0.15 };
/** Decides the shape only when an expiry has too few quotes to. */
const PULL_TO_START = 0.01;
/**
 * The most that the loud exponential may move the logarithm of VIX by, as a standard deviation.
 * Beyond it, its mean lies in a tail that no option prices, and the fit could hide it there.
 */
const MAX_LOUDNESS = 1.8;
/** A future that misses by this share of its price counts as one quote's tolerance. */
const FUTURE_TOLERANCE = 0.001;

export interface ShapeTerms {
  /** The root of the mean of VIX², where SPX's variance swaps have fixed it. */
  level?: number;
  /** Leaves out the smile of the volatility of volatility. */
  isFlat?: boolean;
  /** The residuals of the smile's quotes. By default each miss is measured against its spread. */
  missesOf?: (timeValues: number[]) => number[];
}

/**
 * His second procedure: the options set the shape, and the future then sets the variance level.
 * With a `level` it is his first, in which the shape must give the future too.
 */
export function fitShape(
  variant: Variant,
  factors: TwoFactors,
  smile: VixSmile,
  {
    level,
    isFlat,
    missesOf = (timeValues) => smileResiduals(smile.quotes, timeValues),
  }: ShapeTerms = {},
): FittedShape {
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
        ...missesOf(settlementTimeValues(settlement, moneyness)),
        level ? Math.log((level * meanSettlement(settlement)) / forward) / FUTURE_TOLERANCE : 0,
        PULL_TO_START * (shape.gamma - START.gamma),
        PULL_TO_START * (shape.beta - START.beta),
      ];
    },
    start: [Math.min(2.5 * atmVol * Math.sqrt(t), MAX_LOUDNESS / 2), START.gamma, START.beta],
    lower: [1e-4, 0, 0],
    upper: isFlat ? [MAX_LOUDNESS, 0, 0] : [MAX_LOUDNESS, 0.995, 0.9],
    tolerance: 1e-4,
    maxIterations: 40,
  });
  return { expiry, t, forward, ...shapeOf(parameters) };
}

export function shapeCurves(shapes: FittedShape[]): ModelCurve[] {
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

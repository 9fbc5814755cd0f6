import { leastSquares, type LeastSquaresFit } from '@vixd/numerics';
import type { Inversion } from '../fourier.ts';
import { Recall, type Found } from '../recall.ts';
import { smileResiduals } from '../residuals.ts';
import { VIX_WINDOW, type VixMarket } from '../vix-market.ts';
import { fourierTimeValues } from './fourier.ts';
import { affineFuture, type AffineFactor, type AffineModel } from './transform.ts';

/** A factor's free numbers: where the search starts, its bounds, and the factor that they make. */
export interface FactorSearch {
  start: number[];
  lower: number[];
  upper: number[];
  factorOf: (values: Float64Array) => AffineFactor;
}

interface Effort extends Inversion {
  /** A future that misses by this share of its price counts as one unit. */
  futureTolerance: number;
  maxIterations: number;
}

/** Loose futures let a start find the smiles' shape before the curve pins it down. */
const SCOUTING: Effort = { cutoff: 5e-5, period: 5, futureTolerance: 0.006, maxIterations: 8 };
const POLISHING: Effort = { cutoff: 2e-6, period: 7, futureTolerance: 0.002, maxIterations: 25 };
const REFINING_ITERATIONS = 3;

/** Past these a factor lives for only a few days, and stands in for a jump. */
const FASTEST = { kappa: 60, omega: 25 };

/** Says when it is the search's limit, and not the model, that has ended a fit. */
export function limitRemarks({ factors }: AffineModel): string[] {
  return (['kappa', 'omega'] as const)
    .filter((name) => factors.some((factor) => factor[name] > 0.999 * FASTEST[name]))
    .map(
      (name) => `Its ${name} stops at the limit of ${FASTEST[name]}: these smiles ask for jumps.`,
    );
}

/**
 * A square-root factor. Of α, β and σ, none is identified beside the rest, so the factor is taken
 * to be its variance. `reversal` is δω/κ: about the share of a shock to VIX that far futures ignore.
 * It is not negative, so that VIX reverts and no future is infinite.
 */
export function varianceFactor(guess: {
  variance: number;
  kappa: number;
  omega: number;
}): FactorSearch {
  const { variance, kappa, omega } = guess;
  const logs = (...values: number[]): number[] => values.map(Math.log);
  return {
    start: [...logs(variance, variance, kappa, omega), 0.8, 0.6],
    lower: [...logs(0.01, 0.01, 0.2, 0.2), -0.99, 0],
    upper: [...logs(30, 30, FASTEST.kappa, FASTEST.omega), 0.99, 3],
    factorOf: (values) => {
      const [start, theta, kappa, omega] = values.subarray(0, 4).map(Math.exp);
      const [rho, reversal] = values.subarray(4);
      const delta = (reversal * kappa) / omega;
      return { start, kappa, theta, omega, alpha: 1, beta: 0, rho, delta, sigma: 1 };
    },
  };
}

/** A Gaussian factor, taken to be the convenience yield about its mean. VIX is then lognormal. */
export function gaussianFactor(vol: number): FactorSearch {
  return {
    start: [0, Math.log(6), Math.log(vol), 0.9, 0.6],
    lower: [-30, Math.log(0.2), Math.log(0.05), -0.99, 0.01],
    upper: [30, Math.log(60), Math.log(10), 0.99, 2],
    factorOf: ([start, logKappa, logSigma, rho, reversal]) => {
      const [kappa, sigma] = [Math.exp(logKappa), Math.exp(logSigma)];
      const omega = reversal * sigma * kappa;
      return { start, kappa, theta: 0, omega, alpha: 0, beta: 1, rho, delta: 1, sigma };
    },
  };
}

/**
 * Fits the futures and, as the paper does, each smile in moneyness on the model's own future. There
 * are local minima, so each of the `starts` is scouted cheaply and the best is carried on. They
 * differ only in where they start.
 */
export function fitAffine(
  market: VixMarket,
  starts: FactorSearch[][],
  recall = new Recall(),
): AffineModel {
  const { spot, futures } = market;
  const last = futures[futures.length - 1];
  const slope = Math.log(last.forward / spot) / Math.max(last.t, VIX_WINDOW);
  const polish = (start: ArrayLike<number>, maxIterations = POLISHING.maxIterations): Found => {
    const fit = descend(market, starts[0], start, { ...POLISHING, maxIterations });
    return { point: [...fit.parameters], cost: fit.cost };
  };
  const point = recall.resume('affine', {
    search: () => {
      const scouted = starts.map((searches) =>
        descend(market, searches, [slope, ...searches.flatMap(({ start }) => start)], SCOUTING),
      );
      return polish(scouted.reduce((a, b) => (b.cost < a.cost ? b : a)).parameters);
    },
    refine: (earlier) => polish(earlier.point, REFINING_ITERATIONS),
    costOf: (earlier) => polish(earlier.point, 0).cost,
  });
  return modelOf(spot, starts[0], Float64Array.from(point));
}

function descend(
  { spot, futures, smiles }: VixMarket,
  searches: FactorSearch[],
  start: ArrayLike<number>,
  effort: Effort,
): LeastSquaresFit {
  const moneyness = smiles.map(({ quotes }) => quotes.map((quote) => quote.moneyness));
  return leastSquares({
    residuals: (values) => {
      const model = modelOf(spot, searches, values);
      const curve = futures.map(
        ({ t, forward }) => Math.log(affineFuture(model, t) / forward) / effort.futureTolerance,
      );
      return curve.concat(
        ...smiles.map(({ t, quotes }, i) =>
          smileResiduals(quotes, fourierTimeValues(model, t, moneyness[i], effort)),
        ),
      );
    },
    start,
    lower: [-20, ...searches.flatMap(({ lower }) => lower)],
    upper: [20, ...searches.flatMap(({ upper }) => upper)],
    tolerance: 1e-3,
    maxIterations: effort.maxIterations,
  });
}

/** The first value is the drift that is left when each factor is at its mean. */
function modelOf(spot: number, searches: FactorSearch[], values: Float64Array): AffineModel {
  let used = 1;
  const factors = searches.map(({ factorOf, start }) =>
    factorOf(values.subarray(used, (used += start.length))),
  );
  const drift = factors.reduce((sum, { delta, theta }) => sum + delta * theta, values[0]);
  return { spot, drift, factors };
}

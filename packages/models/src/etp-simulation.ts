import type { Estimate } from '@vixd/numerics';
import type { EtpRequest } from './model.ts';
import { holdingsBetween, type Future, type Holding } from './vix-market.ts';

/** A model's paths, all at one time, which starts at zero. */
export interface FuturesPaths {
  advanceTo: (t: number) => void;
  /** Writes the future's price on each path. */
  price: (future: Future, prices: Float64Array) => void;
}

/**
 * VXX's smiles under any model of the futures. The ETP holds numbers of contracts that are fixed
 * from one close to the next, so its return over a step is exact.
 */
export function simulateEtp(
  model: FuturesPaths,
  holdings: readonly Holding[],
  { smiles, paths }: EtpRequest,
): Estimate[][] {
  const etp = new Float64Array(paths).fill(1);
  const [cost, proceeds] = [new Float64Array(paths), new Float64Array(paths)];
  const priced = new Map<string, { at: number; prices: Float64Array }>();

  const valueBasket = ({ legs }: Holding, at: number, basket: Float64Array): void => {
    basket.fill(0);
    for (const leg of legs) {
      const prices = priced.get(leg.expiry)?.prices ?? new Float64Array(paths);
      if (priced.get(leg.expiry)?.at !== at) model.price(leg, prices);
      priced.set(leg.expiry, { at, prices });
      addScaled(basket, prices, leg.weight);
    }
  };

  return smiles.map(({ t, moneyness }, index) => {
    for (const holding of holdingsBetween(holdings, smiles[index - 1]?.t ?? 0, t)) {
      valueBasket(holding, holding.from, cost);
      model.advanceTo(holding.to);
      valueBasket(holding, holding.to, proceeds);
      compound(etp, proceeds, cost);
    }
    return estimateTimeValues(etp, moneyness);
  });
}

export function addScaled(sum: Float64Array, values: Float64Array, weight: number): void {
  for (let path = 0; path < sum.length; path++) sum[path] += weight * values[path];
}

function compound(etp: Float64Array, proceeds: Float64Array, cost: Float64Array): void {
  for (let path = 0; path < etp.length; path++) etp[path] *= proceeds[path] / cost[path];
}

/** The underlying's mean is known to be 1, so it serves as a control variate and parity is exact. */
export function estimateTimeValues(levels: Float64Array, moneyness: readonly number[]): Estimate[] {
  // The payoff at strike zero is the level itself.
  const { payoff: mean, square } = sampleMeans(levels, 0, 1);
  const variance = square - mean * mean;
  return moneyness.map((strike) => {
    const { payoff, square, product } = sampleMeans(levels, strike, strike < 1 ? -1 : 1);
    const slope = variance > 0 ? (product - payoff * mean) / variance : 0;
    const unexplained = square - payoff * payoff - slope * slope * variance;
    return {
      mean: Math.max(payoff - slope * (mean - 1), 0),
      standardError: Math.sqrt(Math.max(unexplained, 0) / levels.length),
    };
  });
}

/** Of an option's payoff, of its square, and of its product with the level. */
function sampleMeans(
  levels: Float64Array,
  strike: number,
  sign: number,
): { payoff: number; square: number; product: number } {
  const count = levels.length;
  let sum = 0;
  let squares = 0;
  let products = 0;
  for (let path = 0; path < count; path++) {
    const gain = sign * (levels[path] - strike);
    const payoff = (gain + Math.abs(gain)) / 2;
    sum += payoff;
    squares += payoff * payoff;
    products += payoff * levels[path];
  }
  return { payoff: sum / count, square: squares / count, product: products / count };
}

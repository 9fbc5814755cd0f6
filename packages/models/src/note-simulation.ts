import type { Estimate, NoteRequest } from './model.ts';
import { holdingsBetween, type Future, type Holding } from './vix-market.ts';

/** A model's paths, all at one time, which starts at zero. */
export interface FuturesPaths {
  advanceTo: (t: number) => void;
  /** Writes the future's price on each path. */
  price: (future: Future, prices: Float64Array) => void;
}

/**
 * VXX's smiles under any model of the futures. The note holds numbers of contracts that are fixed
 * from one close to the next, so its return over a step is exact.
 */
export function simulateNote(
  model: FuturesPaths,
  holdings: readonly Holding[],
  { smiles, paths }: NoteRequest,
): Estimate[][] {
  const note = new Float64Array(paths).fill(1);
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
      compound(note, proceeds, cost);
    }
    return estimateTimeValues(note, moneyness);
  });
}

function addScaled(sum: Float64Array, values: Float64Array, weight: number): void {
  for (let path = 0; path < sum.length; path++) sum[path] += weight * values[path];
}

function compound(note: Float64Array, proceeds: Float64Array, cost: Float64Array): void {
  for (let path = 0; path < note.length; path++) note[path] *= proceeds[path] / cost[path];
}

/** The underlying's mean is known to be 1, so it serves as a control variate and parity is exact. */
export function estimateTimeValues(levels: Float64Array, moneyness: readonly number[]): Estimate[] {
  const count = levels.length;
  const mean = levels.reduce((sum, level) => sum + level) / count;
  const variance = levels.reduce((sum, level) => sum + (level - mean) ** 2, 0) / count;
  return moneyness.map((strike) => {
    const sign = strike < 1 ? -1 : 1;
    let [sum, squares, products] = [0, 0, 0];
    for (let path = 0; path < count; path++) {
      const gain = sign * (levels[path] - strike);
      const payoff = (gain + Math.abs(gain)) / 2;
      sum += payoff;
      squares += payoff * payoff;
      products += payoff * (levels[path] - mean);
    }
    const slope = variance > 0 ? products / count / variance : 0;
    const unexplained = squares / count - (sum / count) ** 2 - slope * slope * variance;
    return {
      timeValue: Math.max(sum / count - slope * (mean - 1), 0),
      standardError: Math.sqrt(Math.max(unexplained, 0) / count),
    };
  });
}

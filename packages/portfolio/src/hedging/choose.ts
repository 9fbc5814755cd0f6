import { solveSymmetric } from '@vixd/numerics';

/** What a book, or one lot of a contract, makes on each sampled day and in each scenario. */
export interface Outcomes {
  days: readonly number[];
  scenarios: readonly number[];
}

export interface Offer extends Outcomes {
  /** Of trading one lot, either way. */
  cost: number;
}

/** Whole lots of some offers, by their places. */
export type Package = ReadonlyMap<number, number>;

const MOST_TRADES = 3;
/** A dollar of spread must take this many dollars off the daily deviation. */
const PRICE_OF_SPREAD = 2;
/** A further trade must gain this share of the book's own deviation. */
const LEAST_GAIN = 0.02;
/** Where the best size would deepen the tail, a smaller one may not. */
const SCALES = [1, 0.5];
/** Dollars. */
const ROUNDING = 1e-6;

/**
 * Adds one contract at a time, sizing all of them afresh, to minimise the daily deviation plus the
 * price of the spreads. It chooses on half of the days, and each step must help on the others too.
 * No package deepens the worst scenario, or the `shortfall` of the days.
 */
export function chooseHedges(
  book: Outcomes,
  offers: readonly Offer[],
  shortfall: (profits: readonly number[]) => number,
): Package {
  const [chosenOn, checkedOn] = [0, 1].map((half) => new Moments(book, offers, half));
  const scoreOf = (lots: Package): number =>
    chosenOn.deviation(lots) + PRICE_OF_SPREAD * costOf(lots, offers);
  const [worst, tail] = [Math.min(...book.scenarios), shortfall(book.days)];
  const isSafe = (lots: Package): boolean =>
    Math.min(...hedged('scenarios', book, offers, lots)) >= worst - ROUNDING &&
    shortfall(hedged('days', book, offers, lots)) <= tail + ROUNDING;

  let best: Package = new Map();
  const leastGain = LEAST_GAIN * scoreOf(best);
  for (let step = 0; step < MOST_TRADES; step++) {
    const [held, target, checked] = [best, scoreOf(best) - leastGain, checkedOn.deviation(best)];
    const better = [...offers.keys()]
      .filter((place) => !held.has(place))
      .flatMap((place) => wholePackages([...held.keys(), place], chosenOn, offers))
      .map((lots) => ({ lots, score: scoreOf(lots) }))
      .filter(({ score }) => score < target)
      .sort((a, b) => a.score - b.score)
      .find(({ lots }) => checkedOn.deviation(lots) < checked && isSafe(lots));
    if (!better) break;
    best = better.lots;
  }
  return best;
}

export function hedged(
  kind: keyof Outcomes,
  book: Outcomes,
  offers: readonly Outcomes[],
  lots: Package,
): number[] {
  const profits = [...book[kind]];
  for (const [place, count] of lots) {
    offers[place][kind].forEach((profit, index) => (profits[index] += count * profit));
  }
  return profits;
}

export function deviationOf(profits: readonly number[]): number {
  const gaps = centred(profits);
  return Math.sqrt(dot(gaps, gaps) / gaps.length);
}

function costOf(lots: Package, offers: readonly Offer[]): number {
  return [...lots].reduce((sum, [place, count]) => sum + Math.abs(count) * offers[place].cost, 0);
}

/** Every rounding of the best sizes of these contracts. */
function wholePackages(places: number[], moments: Moments, offers: readonly Offer[]): Package[] {
  const prices = places.map((place) => PRICE_OF_SPREAD * offers[place].cost);
  const sizes = moments.bestSizes(places, prices);
  if (!sizes) return [];
  return SCALES.flatMap((scale) =>
    Array.from({ length: 2 ** places.length }, (_, ups) => {
      const lots = sizes.map((size, i) => Math.floor(scale * size) + ((ups >> i) & 1));
      return new Map(places.flatMap((place, i) => (lots[i] === 0 ? [] : [[place, lots[i]]])));
    }),
  );
}

/** Covariances over half of the days. Simulated days may come in pairs, so a pair stays together. */
class Moments {
  /** The offers' series, and then the book's. */
  readonly #series: number[][];
  readonly #book: number;
  readonly #known = new Map<number, number>();

  constructor(book: Outcomes, offers: readonly Outcomes[], half: number) {
    const isInHalf = (_: number, day: number): boolean => ((day >> 1) & 1) === half;
    this.#series = [...offers, book].map(({ days }) => centred(days.filter(isInHalf)));
    this.#book = offers.length;
  }

  deviation(lots: Package): number {
    const held = [[this.#book, 1], ...lots];
    let variance = 0;
    for (const [i, a] of held) for (const [j, b] of held) variance += a * b * this.#between(i, j);
    return Math.sqrt(Math.max(variance, 0));
  }

  /**
   * With covariances C among the contracts and b with the book, and signed prices p, the deviation s
   * plus p'q is least at q = -C⁻¹(b + s p), where s² (1 - p'C⁻¹p) is the least-squares variance.
   * There are no sizes if one of the contracts is not worth its price.
   */
  bestSizes(places: number[], prices: number[]): number[] | undefined {
    const matrix = places.flatMap((i) => places.map((j) => this.#between(i, j)));
    const withBook = places.map((place) => -this.#between(place, this.#book));
    const free = solveSymmetric(matrix, withBook);
    if (!free) return undefined;
    const signed = prices.map((price, i) => price * Math.sign(free[i]));
    const restraint = solveSymmetric(matrix, signed);
    const room = restraint ? 1 - dot(signed, restraint) : 0;
    if (!restraint || room <= 0) return undefined;
    const left = this.deviation(new Map(places.map((place, i) => [place, free[i]])));
    const sizes = places.map((_, i) => free[i] - (left / Math.sqrt(room)) * restraint[i]);
    return sizes.every((size, i) => size * free[i] > 0) ? sizes : undefined;
  }

  #between(i: number, j: number): number {
    const key = Math.min(i, j) * this.#series.length + Math.max(i, j);
    const [a, b] = [this.#series[i], this.#series[j]];
    const covariance = this.#known.get(key) ?? dot(a, b) / a.length;
    this.#known.set(key, covariance);
    return covariance;
  }
}

function centred(values: readonly number[]): number[] {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.map((value) => value - mean);
}

function dot(a: readonly number[], b: ArrayLike<number>): number {
  return a.reduce((sum, value, index) => sum + value * b[index], 0);
}

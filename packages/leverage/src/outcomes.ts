import { blackImpliedVol } from '@vixd/numerics';
import type { IndexGrid } from './index-grid.ts';
import type { ProductMoments } from './product-moments.ts';

interface Point {
  value: number;
  chance: number;
}

/** A relative variance below this is lost in the rounding of the higher moments. */
const LEAST_VARIANCE = { twoPoints: 1e-9, threePoints: 1e-5 };
/** Of the forward. The method's error is as large as a time value below this. */
const LEAST_TIME_VALUE = 1e-6;

/** Where a product can stand at one expiry, over its forward. */
export class Outcomes {
  /** `width` is the gap to the outcomes of the index's neighbouring levels. */
  readonly #points: (Point & { width: number })[] = [];

  /** At each level of the index, the product takes up to `count` values that match its moments. */
  constructor({ levels }: IndexGrid, moments: ProductMoments, leverage: number, count: 2 | 3) {
    let mean = 0;
    levels.forEach((level, place) => {
      const gap = ((levels[place + 1] ?? level) - (levels[place - 1] ?? level)) / 2 / level;
      for (const { value: root, chance } of gaussRule(moments.at(place), count)) {
        const value = root * root;
        this.#points.push({ value, chance, width: Math.abs(leverage) * gap * value });
        mean += chance * value;
      }
    });
    // The floor at zero adds a little to the mean, and the product's own forward has paid for that.
    for (const point of this.#points) {
      point.value /= mean;
      point.width /= mean;
    }
  }

  /** The undiscounted European option that is out of the money at this strike over the forward. */
  timeValueAt(moneyness: number): number {
    const side = moneyness < 1 ? -1 : 1;
    let sum = 0;
    for (const { value, chance, width } of this.#points) {
      const payoff = side * (value - moneyness);
      if (payoff > 0) sum += chance * payoff;
      // Payoffs alone would join the prices at the grid's levels by lines. This makes them cubics.
      const u = Math.abs(payoff) / width;
      if (u < 1) sum -= (chance * width * u * (1 - u) * (2 - u)) / 6;
    }
    return sum;
  }

  /** Black's volatility over `t` years; null where there is too little time value to give one. */
  volAt(moneyness: number, t: number): number | null {
    const price = this.timeValueAt(moneyness);
    if (price < LEAST_TIME_VALUE) return null;
    const right = moneyness < 1 ? 'P' : 'C';
    return blackImpliedVol({ price, forward: 1, strike: moneyness, t, right }).vol;
  }
}

/** Up to `count` points with the first 2 × `count` moments, or fewer points where rounding forbids. */
function gaussRule(moments: Float64Array, count: 2 | 3): Point[] {
  const chance = moments[0];
  if (!(chance > 0)) return [];
  const mean = moments[1] / chance;
  if (!(mean > 0)) return [{ value: 0, chance }];
  let unit = chance * mean;
  const r2 = moments[2] / (unit *= mean);
  const r3 = moments[3] / (unit *= mean);
  const r4 = moments[4] / (unit *= mean);
  const r5 = moments[5] / (unit * mean);
  const variance = r2 - 1;
  if (!(variance > LEAST_VARIANCE.twoPoints)) return [{ value: mean, chance }];
  const deviation = Math.sqrt(variance);
  const skew = (r3 - 3 * r2 + 2) / (variance * deviation);
  const kurtosis = (r4 - 4 * r3 + 6 * r2 - 3) / (variance * variance);
  const fifth = (r5 - 5 * r4 + 10 * r3 - 10 * r2 + 4) / (variance * variance * deviation);
  const isThree = count === 3 && variance > LEAST_VARIANCE.threePoints;
  const standard = (isThree ? threePoints(skew, kurtosis, fifth) : undefined) ?? twoPoints(skew);
  return standard.map((point) => ({
    value: mean * (1 + deviation * point.value),
    chance: chance * point.chance,
  }));
}

/** For a mean of 0 and a variance of 1. */
function twoPoints(skew: number): Point[] {
  const spread = Math.sqrt((skew * skew) / 4 + 1);
  return [skew / 2 - spread, skew / 2 + spread].map((value) => {
    return { value, chance: 1 / (1 + value * value) };
  });
}

/** The roots of the third orthogonal polynomial, with Christoffel's weights. */
function threePoints(skew: number, kurtosis: number, fifth: number): Point[] | undefined {
  const norm = kurtosis - skew * skew - 1;
  if (!(norm > 1e-3)) return undefined;
  const centre = (fifth - 2 * skew * kurtosis + skew * skew * skew) / norm;
  // (x - centre)(x² - skew x - 1) - norm x, solved by Viète's cosines.
  const [a, b, c] = [-(centre + skew), centre * skew - 1 - norm, centre];
  const q = (a * a - 3 * b) / 9;
  const r = (2 * a * a * a - 9 * a * b + 27 * c) / 54;
  const angle = Math.acos(Math.min(Math.max(r / (q * Math.sqrt(q)), -1), 1));
  const points = [0, 1, 2].map((k) => {
    const value = -2 * Math.sqrt(q) * Math.cos((angle + 2 * Math.PI * k) / 3) - a / 3;
    return { value, chance: 1 / (1 + value ** 2 + (value ** 2 - skew * value - 1) ** 2 / norm) };
  });
  const total = points.reduce((sum, point) => sum + point.chance, 0);
  return Math.abs(total - 1) < 1e-6 ? points : undefined;
}

import type { IndexGrid, Transition } from './index-grid.ts';

/** Six moments fix a Gauss rule of three points. */
export const MOMENTS = 6;

/**
 * A product's value L depends on the index's path, and not only on where it ends. This carries
 * E[L^(k/2); the index is at each level] for k from 0 to 5, which a day's move changes linearly.
 * Half powers weigh the paths that have lost most better than whole ones, and keep the mean.
 */
export class ProductMoments {
  readonly #levels: Float64Array;
  #values: Float64Array;
  #spare: Float64Array;
  #leverage: number | undefined;
  readonly #rootGrowths: Float64Array;

  constructor({ levels, start }: IndexGrid) {
    this.#levels = levels;
    this.#values = new Float64Array(MOMENTS * levels.length);
    this.#values.fill(1, MOMENTS * start, MOMENTS * (start + 1));
    this.#spare = new Float64Array(this.#values.length);
    this.#rootGrowths = new Float64Array(levels.length ** 2);
  }

  at(place: number): Float64Array {
    return this.#values.subarray(MOMENTS * place, MOMENTS * (place + 1));
  }

  /** From one close to the next, the product gains `leverage` times the index's return. */
  advance({ chances, first, last }: Transition, leverage: number): void {
    if (leverage !== this.#leverage) this.#setLeverage(leverage);
    const [before, after, roots] = [this.#values, this.#spare, this.#rootGrowths];
    // After the loop, this line would have V8 throw the compiled loop away at every call.
    [this.#values, this.#spare] = [after, before];
    const size = first.length;
    for (let to = 0; to < size; to++) {
      let m0 = 0,
        m1 = 0,
        m2 = 0,
        m3 = 0,
        m4 = 0,
        m5 = 0;
      const end = to * size + last[to];
      for (let at = to * size + first[to], from = MOMENTS * first[to]; at <= end; at++) {
        const root = roots[at];
        let weight = chances[at];
        m0 += weight * before[from++];
        m1 += (weight *= root) * before[from++];
        m2 += (weight *= root) * before[from++];
        m3 += (weight *= root) * before[from++];
        m4 += (weight *= root) * before[from++];
        m5 += weight * root * before[from++];
      }
      let at = MOMENTS * to;
      after[at++] = m0;
      after[at++] = m1;
      after[at++] = m2;
      after[at++] = m3;
      after[at++] = m4;
      after[at] = m5;
    }
  }

  #setLeverage(leverage: number): void {
    const levels = this.#levels;
    for (let to = 0, at = 0; to < levels.length; to++) {
      for (let from = 0; from < levels.length; from++) {
        // A holder loses no more than all.
        const growth = Math.max(1 + leverage * (levels[to] / levels[from] - 1), 0);
        this.#rootGrowths[at++] = Math.sqrt(growth);
      }
    }
    this.#leverage = leverage;
  }
}

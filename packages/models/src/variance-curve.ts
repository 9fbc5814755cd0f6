import { interpolate } from '@vixd/numerics';
import { VIX_WINDOW } from './vix-market.ts';

/** The index's expected variance per year, averaged between two times. */
export interface ForwardVariance {
  mean: (from: number, to: number) => number;
}

/** The root of the mean of VIX² at `t`, in points. */
export function levelAt(curve: ForwardVariance, t: number): number {
  return 100 * Math.sqrt(curve.mean(t, t + VIX_WINDOW));
}

/** A forward variance that is constant between its times, and beyond the last. */
export class VarianceCurve implements ForwardVariance {
  readonly #times = [0];
  readonly #totals = [0];
  readonly #last: number;

  /** Each piece holds from the one before up to its `to`. There must be one. */
  constructor(pieces: readonly { to: number; variance: number }[]) {
    for (const { to, variance } of pieces) {
      const last = this.#times.length - 1;
      this.#totals.push(this.#totals[last] + variance * (to - this.#times[last]));
      this.#times.push(to);
    }
    this.#last = pieces[pieces.length - 1].variance;
  }

  get end(): number {
    return this.#times[this.#times.length - 1];
  }

  mean(from: number, to: number): number {
    return (this.#total(to) - this.#total(from)) / (to - from);
  }

  /** The same curve times `factors[i]` from `starts[i]` on. The first start is zero. */
  scaled(starts: readonly number[], factors: readonly number[]): VarianceCurve {
    const edges = [...this.#times, ...starts].sort((a, b) => a - b);
    edges.push(edges[edges.length - 1] + 1);
    const pieces = edges.slice(1).flatMap((to, i) => {
      const from = edges[i];
      if (to - from < 1e-9) return [];
      const factor = factors[starts.findLastIndex((start) => start <= from)];
      return { to, variance: factor * this.mean(from, to) };
    });
    return new VarianceCurve(pieces);
  }

  #total(t: number): number {
    return interpolate(this.#times, this.#totals, t) + this.#last * Math.max(t - this.end, 0);
  }
}

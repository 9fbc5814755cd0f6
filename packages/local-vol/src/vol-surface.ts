import type { Right } from '@vixd/market';
import { quotedVolsOf, type LocalVol, type Slice, type SurfaceFit } from '@vixd/records';
import { slabTime, type SurfaceClock } from './slab-time.ts';
import { Smile, type QuotedVols } from './smile.ts';
import { LocalVolSolver } from './solver.ts';

/** The smile of any expiry, listed or not, under one published local volatility. */
export class VolSurface {
  readonly #solver: LocalVolSolver;
  readonly #quoted: readonly (QuotedVols & { t: number })[];
  readonly #smiles = new Map<number, Smile | undefined>();
  readonly #slabs: LocalVol['slabs'];
  readonly #timing: SurfaceClock | undefined;

  /**
   * The local volatility must have a slab. `quoted` are its published smiles, where they are known.
   * Without `timing`, every hour between two expiries counts the same.
   */
  constructor(
    localVol: LocalVol,
    quoted: readonly (QuotedVols & { t: number })[] = [],
    timing?: SurfaceClock,
  ) {
    this.#solver = new LocalVolSolver(localVol, { resolution: 'fit' });
    this.#quoted = quoted;
    this.#slabs = localVol.slabs;
    this.#timing = timing;
  }

  forwardAt(t: number): number {
    return this.#solver.forwardAt(t);
  }

  /** Each new time costs a solve. There is no smile where options at the money have no time value. */
  smileAt(t: number): Smile | undefined {
    if (!this.#smiles.has(t)) {
      const calls = (strikes: number[]): number[] => this.#calls(t, strikes);
      const quoted = this.#quoted.find((slice) => slice.t === t);
      this.#smiles.set(t, Smile.sample({ t, forward: this.forwardAt(t) }, calls, quoted));
    }
    return this.#smiles.get(t);
  }

  /** European and undiscounted: the price that the smile is sampled from. */
  price({ strike, t, right }: { strike: number; t: number; right: Right }): number {
    const [call] = this.#calls(t, [strike]);
    return right === 'C' ? call : Math.max(call - this.forwardAt(t) + strike, 0);
  }

  /** The distribution of the time at which the slab has run as far as the clock, on the forward of `t`. */
  #calls(t: number, strikes: readonly number[]): number[] {
    const timing = this.#quoted.some((slice) => slice.t === t) ? undefined : this.#timing;
    const solvedAt = timing ? slabTime(this.#slabs, timing, t) : t;
    if (solvedAt === t) return this.#solver.calls(t, strikes);
    const scale = this.forwardAt(t) / this.forwardAt(solvedAt);
    const scaled = strikes.map((strike) => strike / scale);
    return this.#solver.calls(solvedAt, scaled).map((call) => call * scale);
  }
}

/** A published slice, with its smile between and beyond the quoted strikes. */
export interface FittedSmile {
  slice: Slice;
  smile: Smile | undefined;
}

export function smilesOf({ smiles: { slices }, localVol }: SurfaceFit): FittedSmile[] {
  if (slices.length === 0) return [];
  const surface = new VolSurface(
    localVol,
    slices.map((slice) => ({ t: slice.t, ...quotedVolsOf(slice) })),
  );
  return slices.map((slice) => ({ slice, smile: surface.smileAt(slice.t) }));
}

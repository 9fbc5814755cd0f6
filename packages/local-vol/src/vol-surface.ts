import { YEAR_MS, type Instant, type Right, type VarianceClock } from '@vixd/market';
import type { LocalVol, Slice, SurfaceFit } from '@vixd/records';
import { quotedVolsOf, Smile, type QuotedVols } from './smile.ts';
import { LocalVolSolver } from './solver.ts';

/** How variance builds up between a surface's expiries. */
export interface SurfaceClock {
  /** The market time of the fit. */
  asOf: Instant;
  clock: VarianceClock;
}

/** The smile of any expiry, listed or not, under one published local volatility. */
export class VolSurface {
  readonly #solver: LocalVolSolver;
  readonly #quoted: readonly (QuotedVols & { t: number })[];
  readonly #smiles = new Map<number, Smile | undefined>();
  readonly #edges: readonly number[];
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
    this.#edges = [0, ...localVol.slabs.map(({ to }) => to)];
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
    const solvedAt = this.#slabTime(t);
    if (solvedAt === t) return this.#solver.calls(t, strikes);
    const scale = this.forwardAt(t) / this.forwardAt(solvedAt);
    const scaled = strikes.map((strike) => strike / scale);
    return this.#solver.calls(solvedAt, scaled).map((call) => call * scale);
  }

  #slabTime(t: number): number {
    const edges = this.#edges;
    const isPublished = edges.includes(t) || this.#quoted.some((slice) => slice.t === t);
    if (!this.#timing || t <= 0 || isPublished) return t;
    const { asOf, clock } = this.#timing;
    const next = edges.findIndex((edge) => edge > t);
    const [from, to] = next < 0 ? edges.slice(-2) : edges.slice(next - 1, next + 1);
    const years = (until: number): number =>
      clock.years(Math.round(asOf + from * YEAR_MS), Math.round(asOf + until * YEAR_MS));
    return from + ((to - from) * years(t)) / years(to);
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

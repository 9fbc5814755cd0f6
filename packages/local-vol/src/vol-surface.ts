import type { Right } from '@vixd/market';
import type { LocalVol, Slice, SurfaceFit } from '@vixd/records';
import { quotedVolsOf, Smile, type QuotedVols } from './smile.ts';
import { LocalVolSolver } from './solver.ts';

/** The smile of any expiry, listed or not, under one published local volatility. */
export class VolSurface {
  readonly #solver: LocalVolSolver;
  readonly #quoted: readonly (QuotedVols & { t: number })[];
  readonly #smiles = new Map<number, Smile | undefined>();

  /** The local volatility must have a slab. `quoted` are its published smiles, where they are known. */
  constructor(localVol: LocalVol, quoted: readonly (QuotedVols & { t: number })[] = []) {
    this.#solver = new LocalVolSolver(localVol, { resolution: 'fit' });
    this.#quoted = quoted;
  }

  forwardAt(t: number): number {
    return this.#solver.forwardAt(t);
  }

  /** Each new time costs a solve. There is no smile where options at the money have no time value. */
  smileAt(t: number): Smile | undefined {
    if (!this.#smiles.has(t)) {
      const calls = (strikes: number[]): number[] => this.#solver.calls(t, strikes);
      const quoted = this.#quoted.find((slice) => slice.t === t);
      this.#smiles.set(t, Smile.sample({ t, forward: this.forwardAt(t) }, calls, quoted));
    }
    return this.#smiles.get(t);
  }

  /** European and undiscounted: the price that the smile is sampled from. */
  price(option: { strike: number; t: number; right: Right }): number {
    return this.#solver.price(option);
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

import { SurfacePricer } from '@vixd/local-vol';
import { settlementTime, yearsBetween, type IsoDate } from '@vixd/market';
import type { OptionUnderlying } from '../positions/instrument.ts';
import type { SurfaceState } from './market-state.ts';
import { sampleSmile, type Smile } from './smile.ts';
import type { Unpriced } from './unpriced.ts';

const FURTHEST_EXTENSION_YEARS = 1;

/** The smile of any expiry, listed or not, under one fitted local volatility. */
export class Surface {
  readonly #symbol: OptionUnderlying;
  readonly #state: SurfaceState;
  readonly #pricer: SurfacePricer;
  readonly #smiles = new Map<IsoDate, Smile | Unpriced>();

  constructor(symbol: OptionUnderlying, state: SurfaceState) {
    this.#symbol = symbol;
    this.#state = state;
    this.#pricer = new SurfacePricer(state.localVol, { resolution: 'fast' });
  }

  smileAt(expiry: IsoDate): Smile | Unpriced {
    let smile = this.#smiles.get(expiry);
    if (!smile) this.#smiles.set(expiry, (smile = this.#solve(expiry)));
    return smile;
  }

  #solve(expiry: IsoDate): Smile | Unpriced {
    const { slices, time, localVol } = this.#state;
    const last = slices[slices.length - 1];
    const next = slices.find((slice) => slice.expiry >= expiry) ?? last;
    const slice = next.expiry === expiry ? next : undefined;
    const t = slice?.t ?? yearsBetween(time, settlementTime(this.#symbol, expiry));
    if (t <= 0) return { reason: `it expired on ${expiry}` };
    if (t > last.t + FURTHEST_EXTENSION_YEARS) {
      return { reason: `it expires over a year after the last fitted expiry, ${last.expiry}` };
    }
    const forward = this.#pricer.forwardAt(t);
    const calls = (strikes: number[]): number[] => this.#pricer.calls(t, strikes);
    const curve = forward > 0 ? sampleSmile(calls, { t, forward, slice }) : undefined;
    if (!curve) return { reason: `the fitted surface gives ${expiry} no volatility` };
    const extended = `it expires after the last fitted expiry, ${last.expiry}`;
    return {
      t,
      forward,
      rate: -Math.log(next.discount) / next.t,
      carry: this.#symbol === 'VXX' ? Math.log(forward / (localVol.spot ?? forward)) / t : 0,
      ...curve,
      doubt: expiry > last.expiry ? extended : undefined,
    };
  }
}

const surfaces = new WeakMap<SurfaceState, Surface>();

/** Each fit is solved once, however many ticks and shocks are priced from it. */
export function surfaceOf(symbol: OptionUnderlying, state: SurfaceState): Surface {
  const surface = surfaces.get(state) ?? new Surface(symbol, state);
  surfaces.set(state, surface);
  return surface;
}

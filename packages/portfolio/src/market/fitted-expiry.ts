import { VolSurface, type Smile } from '@vixd/local-vol';
import {
  curveThrough,
  yearsBetween,
  type DiscountCurve,
  type Instant,
  type IsoDate,
  type OptionSpec,
} from '@vixd/market';
import type { SurfaceState } from './market-state.ts';
import type { Unpriced } from './unpriced.ts';

/** One expiry, listed or not, as a fit left it. */
export interface FittedExpiry {
  smile: Smile;
  fittedAt: Instant;
  settlesAt: Instant;
  discounting: DiscountCurve;
  /** The underlying's drift a year: zero for a future. */
  carry: number;
  caveat: string | undefined;
}

interface SolvedFit {
  surface: VolSurface;
  discounting: DiscountCurve;
  expiries: Map<IsoDate, FittedExpiry | Unpriced>;
}

const FURTHEST_EXTENSION_YEARS = 1;

const solvedFits = new WeakMap<SurfaceState, SolvedFit>();

/** Each fit is solved once, however many ticks and shocks are priced from it. */
export function fittedExpiryOf(
  spec: OptionSpec,
  fit: SurfaceState,
  expiry: IsoDate,
): FittedExpiry | Unpriced {
  let solved = solvedFits.get(fit);
  if (!solved) {
    const surface = new VolSurface(fit.localVol, fit.slices);
    solved = { surface, discounting: curveThrough(fit.time, fit.slices), expiries: new Map() };
    solvedFits.set(fit, solved);
  }
  let found = solved.expiries.get(expiry);
  if (!found) solved.expiries.set(expiry, (found = solve(spec, fit, solved, expiry)));
  return found;
}

function solve(
  spec: OptionSpec,
  { slices, time }: SurfaceState,
  { surface, discounting }: SolvedFit,
  expiry: IsoDate,
): FittedExpiry | Unpriced {
  const last = slices[slices.length - 1];
  const settlesAt = spec.settlesAt(expiry);
  const t = slices.find((slice) => slice.expiry === expiry)?.t ?? yearsBetween(time, settlesAt);
  if (t <= 0) return { reason: `it expired on ${expiry}` };
  if (t > last.t + FURTHEST_EXTENSION_YEARS) {
    return { reason: `it expires over a year after the last fitted expiry, ${last.expiry}` };
  }
  const smile = surface.smileAt(t);
  if (!smile) return { reason: `the fitted surface gives ${expiry} no volatility` };
  const extended = `it expires after the last fitted expiry, ${last.expiry}`;
  return {
    smile,
    fittedAt: time,
    settlesAt,
    discounting,
    carry: spec.forward === 'carry' ? Math.log(smile.forward / surface.forwardAt(0)) / t : 0,
    caveat: expiry > last.expiry ? extended : undefined,
  };
}

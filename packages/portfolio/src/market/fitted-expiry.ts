import { VolSurface, type Smile } from '@vixd/local-vol';
import {
  clockOf,
  curveThrough,
  flatCurve,
  isStandardExpiry,
  optionSpec,
  YEAR_MS,
  yearsBetween,
  zeroRate,
  type Calendar,
  type DiscountCurve,
  type Instant,
} from '@vixd/market';
import type { Series } from '../positions/instrument.ts';
import type { SliceState, SurfaceState } from './market-state.ts';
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
  calendar: Calendar;
  surface: VolSurface;
  discounting: DiscountCurve;
  expiries: Map<string, FittedExpiry | Unpriced>;
}

const FURTHEST_EXTENSION_YEARS = 1;
const DERIVED = "its expiry has too few quotes, so its smile is derived from VXX's surface";

const solvedFits = new WeakMap<SurfaceState, SolvedFit>();

/** Each fit is solved once, however many ticks and shocks are priced from it. */
export function fittedExpiryOf(
  series: Series,
  fit: SurfaceState,
  calendar: Calendar,
): FittedExpiry | Unpriced {
  let solved = solvedFits.get(fit);
  if (solved?.calendar !== calendar) {
    const surface = new VolSurface(fit.localVol, fit.slices, {
      asOf: fit.time,
      clock: clockOf(calendar, optionSpec(series.symbol).complex),
    });
    const discounting = curveThrough(fit.time, fit.localVol.yields ?? fit.slices);
    solvedFits.set(fit, (solved = { calendar, surface, discounting, expiries: new Map() }));
  }
  const key = series.expiry + (series.root ?? series.symbol);
  let found = solved.expiries.get(key);
  if (!found) solved.expiries.set(key, (found = solve(series, fit, solved)));
  return found;
}

/** A weekly's quotes may lack their root. Only on a monthly date can two roots expire. */
export function sliceOf<S extends Pick<SliceState, 'expiry' | 'root'>>(
  { symbol, expiry, root = symbol }: Series,
  slices: readonly S[],
  calendar: Calendar,
): S | undefined {
  const dated = slices.filter((slice) => slice.expiry === expiry);
  const own = dated.find((slice) => (slice.root ?? symbol) === root);
  return own ?? (isStandardExpiry(expiry, calendar) ? undefined : dated.at(0));
}

function solve(
  series: Series,
  { slices, time }: SurfaceState,
  { calendar, surface, discounting }: SolvedFit,
): FittedExpiry | Unpriced {
  const { symbol, expiry, root } = series;
  const [spec, last] = [optionSpec(symbol), slices[slices.length - 1]];
  const settlesAt = spec.settlesAt(expiry, root);
  const slice = sliceOf(series, slices, calendar);
  const t = slice?.t ?? yearsBetween(time, settlesAt);
  if (t <= 0) return { reason: `it expired on ${expiry}` };
  if (t > last.t + FURTHEST_EXTENSION_YEARS) {
    return { reason: `it expires over a year after the last fitted expiry, ${last.expiry}` };
  }
  const smile = surface.smileAt(t);
  if (!smile) return { reason: `the fitted surface gives ${expiry} no volatility` };
  const sources = slice
    ? [slice]
    : [slices.findLast((one) => one.t < t), slices.find((one) => one.t > t)];
  const derived = sources.some((one) => one?.isDerived) ? DERIVED : undefined;
  const extended = `it expires after the last fitted expiry, ${last.expiry}`;
  return {
    smile,
    fittedAt: time,
    settlesAt,
    discounting: slice ? withSpread(discounting, time, slice) : discounting,
    carry: spec.forward === 'carry' ? Math.log(smile.forward / surface.forwardAt(0)) / t : 0,
    caveat: expiry > last.expiry ? extended : derived,
  };
}

/** The curve, shifted to meet a slice's discount factor. That differs where parity fixed it. */
function withSpread(
  curve: DiscountCurve,
  time: Instant,
  { t, discount }: SliceState,
): DiscountCurve {
  const spread = flatCurve(
    time,
    zeroRate({ t, discount: discount / curve.discount(time + t * YEAR_MS) }),
  );
  return { discount: (at) => curve.discount(at) * spread.discount(at) };
}

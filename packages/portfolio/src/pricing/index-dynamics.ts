/**
 * The VIX index under the local vol-of-vol model, dV = k(θ - V)dt + Vλ(V, t)dW.
 *
 * The model was fitted to one curve and is asked about another: a newer one, or a shocked one.
 * The index is therefore taken as m(t)V, where m is the ratio of the two curves. That keeps the
 * shape of every smile, reprices every future, and can never make the reversion level negative.
 */
import { yearsBetween } from '@vixd/market';
import type { Slab } from '@vixd/records';
import type { SurfaceState } from '../market/market-state.ts';
import type { Market } from '../market/market.ts';
import type { OptionMarket } from '../market/option-market.ts';

/** A length of time over which the index has drift `pull - speed * level`. */
export interface Span {
  length: number;
  pull: number;
  speed: number;
  /** m(t): the slab's levels are those of the index divided by this. */
  scale: number;
  slab: Slab;
}

/** The time to expiry, broken wherever the reversion level or the volatility changes. */
export function spansOf(
  surface: SurfaceState,
  { market, options, spot }: { market: Market; options: OptionMarket; spot: number },
): Span[] {
  const { slabs, points = [], meanReversion = 0 } = surface.localVol;
  const start = yearsBetween(surface.time, market.time);
  const end = start + options.t;
  const thetaAt = (t: number): number =>
    (points.find((point) => point.t >= t) ?? points[points.length - 1]).theta;
  const revert = (level: number, theta: number, years: number): number =>
    theta + (level - theta) * Math.exp(-meanReversion * years);

  const inner = points.filter(({ t }) => t > start + 1e-9 && t < end - 1e-9);
  const knots = inner.map(({ t, expiry, forward }) => {
    return { t, forward: market.curve.nodeOf(expiry)?.forward, fitted: forward };
  });
  const lastPassed = points.findLast(({ t }) => t <= start);
  const fittedSpot = lastPassed?.forward ?? surface.localVol.spot ?? spot;
  const sincePassed = Math.max(start - (lastPassed?.t ?? 0), 0);
  let from = { t: start, fitted: revert(fittedSpot, thetaAt(start), sincePassed), scale: 0 };
  from.scale = spot / from.fitted;

  const spans: Span[] = [];
  for (const knot of [...knots, { t: end, forward: options.forward }]) {
    const length = knot.t - from.t;
    const theta = thetaAt(from.t + length / 2);
    const fitted = revert(from.fitted, theta, length);
    const scale = knot.forward === undefined ? from.scale : knot.forward / fitted;
    const middleScale = Math.sqrt(scale * from.scale);
    spans.push({
      length,
      pull: meanReversion * theta * middleScale,
      speed: meanReversion - Math.log(scale / from.scale) / length,
      scale: middleScale,
      slab: slabs.find(({ to }) => to >= from.t + length / 2) ?? slabs[slabs.length - 1],
    });
    from = { t: knot.t, fitted, scale };
  }
  return spans;
}

import { VX_FUTURE, yearsBetween, type Instant, type IsoDate } from '@vixd/market';
import type { MarketState } from './market-state.ts';
import type { Shock, ShockedFuture } from './shock.ts';
import { underlyingOf, type Underlying } from './underlying.ts';
import type { Unpriced } from './unpriced.ts';

export interface CurveNode extends ShockedFuture {
  monthly: boolean;
}

const DAY = 1 / 365;

/** The VX forwards that have yet to settle. Each is a rung of the delta ladder. */
export class FuturesCurve {
  readonly nodes: readonly CurveNode[];
  /** Where the model starts. */
  readonly spot: number | null;
  /** VIX as quoted. */
  readonly index: number | null;
  readonly #meanReversion: number;

  constructor(
    nodes: readonly CurveNode[],
    { spot, index, meanReversion }: Omit<MarketState['curve'], 'points'>,
  ) {
    this.nodes = nodes;
    this.spot = spot;
    this.index = index;
    this.#meanReversion = meanReversion;
  }

  static of(curve: MarketState['curve'], time: Instant): FuturesCurve {
    const nodes = curve.points.map(({ expiry, forward, monthly }) => {
      return { expiry, t: yearsBetween(time, VX_FUTURE.settlesAt(expiry)), forward, monthly };
    });
    const live = nodes.filter((node) => node.t > 0);
    return new FuturesCurve(live, curve);
  }

  shocked({ forward: move }: Shock): FuturesCurve {
    if (!move || this.nodes.length === 0) return this;
    const moveSpot = (forward: number | null): number | null =>
      forward === null ? null : move({ expiry: this.nodes[0].expiry, t: 0, forward });
    const nodes = this.nodes.map((node) => {
      return { expiry: node.expiry, t: node.t, forward: move(node), monthly: node.monthly };
    });
    const [spot, index] = [moveSpot(this.spot), moveSpot(this.index)];
    return new FuturesCurve(nodes, { spot, index, meanReversion: this.#meanReversion });
  }

  nodeOf(expiry: IsoDate): CurveNode | undefined {
    return this.nodes.find((node) => node.expiry === expiry);
  }

  /**
   * The forward of any date. Between two nodes the reversion level is constant, which makes the
   * forward a weighted mean of theirs. Past the last node it is flat.
   */
  forwardAt(expiry: IsoDate, t: number): Underlying | Unpriced {
    const after = this.nodes.findIndex((node) => node.expiry >= expiry);
    const next = this.nodes.at(after);
    if (!next) return { reason: 'there are no VX forwards' };
    if (after < 0 || next.expiry === expiry) {
      const caveat = after < 0 ? `it expires after the last forward, ${next.expiry}` : undefined;
      return underlyingOf(expiry, next.forward, [{ expiry: next.expiry, perPoint: 1 }], { caveat });
    }
    // Spot cannot be traded, so its share of the risk goes to the front future.
    const start = { expiry: next.expiry, t: 0, forward: this.spot ?? next.forward };
    const previous = after === 0 ? start : this.nodes[after - 1];
    const share = this.#reverted(t - previous.t) / this.#reverted(next.t - previous.t);
    return underlyingOf(expiry, previous.forward + share * (next.forward - previous.forward), [
      { expiry: previous.expiry, perPoint: 1 - share },
      { expiry: next.expiry, perPoint: share },
    ]);
  }

  /**
   * Points that a future moves in a day if the curve keeps its shape. The slope is that of the
   * monthly futures, since the weeklies between them are too thinly quoted to give one.
   */
  rollPerDay({ t }: CurveNode): number {
    const monthlies = this.nodes.filter((node) => node.monthly);
    const knots = [...(this.index === null ? [] : [{ t: 0, forward: this.index }]), ...monthlies];
    if (knots.length < 2) return 0;
    const found = knots.findIndex((knot) => knot.t >= t);
    const upper = found < 0 ? knots.length - 1 : Math.max(found, 1);
    const [near, far] = [knots[upper - 1], knots[upper]];
    return ((near.forward - far.forward) * DAY) / Math.max(far.t - near.t, DAY);
  }

  #reverted(years: number): number {
    return this.#meanReversion > 0 ? -Math.expm1(-this.#meanReversion * years) : years;
  }
}

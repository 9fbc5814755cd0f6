import { varianceStrip } from '../rough-bergomi/variance-strip.ts';
import type { SpxMarket } from '../spx-market.ts';
import { VarianceCurve } from '../variance-curve.ts';
import { nearestInTime, VIX_WINDOW, type Future, type VixMarket } from '../vix-market.ts';

/** The shortest scored SPX options get a factor of their own, unless a VIX expiry gives them one. */
const FRONT = { years: 10 / 365, clearance: 5 / 365 };

/**
 * How a model may move the forward variance curve: by a factor from each VIX expiry to the next.
 * Where SPX is fitted, the factors are a compromise between the markets. Further out, only the
 * futures have a say.
 */
export class CurveMoves {
  readonly base: VarianceCurve;
  /** The futures whose variance SPX's fitted options price too. */
  readonly shared: Future[];
  /** Where each factor that is searched begins. */
  readonly starts: number[];
  readonly #beyond: Future[];

  constructor(market: VixMarket, spx: SpxMarket | undefined) {
    const horizon = spx?.horizon ?? 0;
    this.base = spx?.curve ?? curveOfStrips(market);
    this.shared = market.futures.filter(({ t }) => t < horizon);
    this.#beyond = market.futures.filter(({ t }) => t >= horizon);
    const expiries = this.shared.map(({ t }) => t);
    const isClear = expiries.every((t) => Math.abs(t - FRONT.years) > FRONT.clearance);
    const front = isClear && FRONT.years < horizon ? [FRONT.years] : [];
    this.starts = spx ? [0, ...front, ...expiries].sort((a, b) => a - b) : [];
  }

  moved(logFactors: ArrayLike<number>): VarianceCurve {
    if (this.starts.length === 0) return this.base;
    return this.base.scaled(this.starts, Array.from(logFactors, Math.exp));
  }

  /** The same, with the further factors that bring the model's futures to the market's. */
  settled(
    logFactors: ArrayLike<number>,
    futuresOn: (curve: VarianceCurve, times: number[]) => number[],
  ): VarianceCurve {
    const times = this.#beyond.map(({ t }) => t);
    let curve = this.moved(logFactors);
    // VIX's 30 days overlap the next expiry's, so one round is not enough.
    for (let round = 0; round < 3 && times.length > 0; round++) {
      const prices = futuresOn(curve, times);
      const factors = this.#beyond.map(({ forward }, i) => (forward / prices[i]) ** 2);
      curve = curve.scaled([0, ...times], [1, ...factors]);
    }
    return curve;
  }
}

/** VIX now, and then what each expiry's options say of the mean of its square. */
function curveOfStrips({ spot, futures, smiles }: VixMarket): VarianceCurve {
  const convexities = smiles.map((smile) => ({
    t: smile.t,
    ratio: varianceStrip(smile) / smile.forward ** 2,
  }));
  return new VarianceCurve([
    { to: futures[0].t, variance: (spot / 100) ** 2 },
    ...futures.map(({ t, forward }, i) => ({
      to: futures.at(i + 1)?.t ?? t + VIX_WINDOW,
      variance: (forward / 100) ** 2 * nearestInTime(convexities, t).ratio,
    })),
  ]);
}

import { SurfaceFitter, type FitterOptions } from '@vixd/local-vol';
import type { IsoDate, OptionQuote, Snapshot } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import type { LocalVol } from '@vixd/records';

/** A smile that a local volatility is to give. */
export interface WantedSmile {
  expiry: IsoDate;
  t: number;
  forward: number;
  discount: number;
  /** By strike over forward. */
  volAt: (moneyness: number) => number;
}

/** The fitter counts in cents, so a product is priced as if its share cost this much. */
const SHARE_PRICE = 400;
/** The share of a volatility by which the fit is free to miss it. */
const LEEWAY = 0.003;
/** Of the forward. Options that are worth less are left to the surface's own wings. */
const LEAST_PRICE = 1e-4;
/** Strikes in deviations from the forward: close at the money, wide in the wings. */
const DEVIATIONS = Array.from({ length: 35 }, (_, node) => 1.2 * Math.sinh(0.16 * (node - 16)));

/**
 * Finds the local volatility of known smiles. It hands them to the fitter of real quotes as narrow
 * European markets, which never leave this file.
 */
export class SmileFitter {
  readonly #options: FitterOptions;
  readonly #fitter: SurfaceFitter;

  constructor(options: FitterOptions) {
    this.#options = options;
    const spec = { ...options.spec, exercise: 'european' } as const;
    this.#fitter = new SurfaceFitter({ ...options, spec });
  }

  /** The snapshot gives the time and the rates. There are no slabs if nothing could be fitted. */
  fit(snapshot: Snapshot, spot: number, smiles: readonly WantedSmile[]): LocalVol {
    const stamp = { symbol: this.#options.spec.symbol, time: snapshot.marketTime };
    const scale = SHARE_PRICE / spot;
    const quotes = smiles.flatMap((smile) => marketOf(smile, scale, stamp));
    const { slabs, repriceGap, yields } = this.#fitter.fit({
      ...snapshot,
      etps: { [stamp.symbol]: { kind: 'etp', ...stamp, last: SHARE_PRICE } },
      options: { [stamp.symbol]: quotes },
    }).localVol;
    return {
      spot,
      forwards: smiles.map(({ t, forward }) => ({ t, forward })),
      slabs: slabs.map((slab) => ({ ...slab, levels: slab.levels.map((level) => level / scale) })),
      repriceGap,
      ...(yields && { yields }),
    };
  }
}

/** The strikes over the forward at which a smile is fitted, rising. */
export function fittedMoneyness({ t, volAt }: WantedSmile): number[] {
  const deviation = volAt(1) * Math.sqrt(t);
  return DEVIATIONS.map((node) => Math.exp(node * deviation)).filter((strike) => {
    const right = strike < 1 ? 'P' : 'C';
    const price = blackPrice({ forward: 1, strike, t, vol: volAt(strike), right });
    return price >= LEAST_PRICE * Math.min(10 * deviation, 1);
  });
}

function marketOf(
  smile: WantedSmile,
  scale: number,
  stamp: Pick<OptionQuote, 'symbol' | 'time'>,
): OptionQuote[] {
  const { expiry, t, discount } = smile;
  const forward = scale * smile.forward;
  return fittedMoneyness(smile).flatMap((moneyness) => {
    const [strike, vol] = [moneyness * forward, smile.volAt(moneyness)];
    return (['C', 'P'] as const).map((right): OptionQuote => {
      const [bid, ask] = [1 - LEEWAY, 1 + LEEWAY].map((side) =>
        blackPrice({ forward, strike, t, vol: side * vol, right, discount }),
      );
      return { kind: 'option', ...stamp, expiry, strike, right, bid, ask };
    });
  });
}

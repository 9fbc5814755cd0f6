import { VX_FUTURE, yearsBetween, type Instant, type IsoDate } from '@vixd/market';
import { blackPrice, intrinsicValue } from '@vixd/numerics';
import { listedFutures } from '../listings.ts';
import type { Board, FairPrices, Listing } from '../quoted-chain.ts';
import { SPREAD_RULES, widened } from '../spread.ts';
import type { PricingMarket } from '../volatility-view.ts';
import type { EquityIndex } from './equity-index.ts';
import { DEPTHS, listedSpxOptions, spxStrikes, type SpxExpiry } from './spx-listings.ts';
import { smileOf, thetaOf } from './spx-smile.ts';
import { VarianceCurve } from './variance-curve.ts';

export const DEFAULT_SPX_CONTRACTS = 1600;
/** Fewer leave too few strikes for VIX, and more do not fit on steps of five points. */
export const SPX_CONTRACTS = { fewest: 1000, most: 30_000 };
/** A chain of this size lists as many expiries as the real one. */
const FULL_BOARD = 6000;

/** The SPX and SPXW options. */
export class SpxBoard implements Board {
  readonly #market: PricingMarket;
  readonly #index: EquityIndex;
  readonly #contracts: number;
  readonly #curve: VarianceCurve;
  #expiries: SpxExpiry[] = [];
  #futures: Instant[] = [];
  #variances = new Map<Instant, number>();

  constructor(market: PricingMarket, index: EquityIndex, contracts: number) {
    this.#market = market;
    this.#index = index;
    this.#contracts = contracts;
    this.#curve = new VarianceCurve(market);
  }

  listings(date: IsoDate): Listing[] {
    const { calendar, spreadScale } = this.#market;
    const depth = this.#contracts < FULL_BOARD ? DEPTHS.modest : DEPTHS.full;
    this.#expiries = listedSpxOptions(calendar, date, depth);
    const monthlies = listedFutures(calendar, date).filter(({ monthly }) => monthly);
    this.#futures = monthlies.map(({ expiry }) => VX_FUTURE.settlesAt(expiry));
    this.prepare();
    const count = Math.round(this.#contracts / 2 / this.#expiries.length);
    return this.#expiries.map(({ expiry, root, settlesAt }) => ({
      symbol: 'SPX',
      root: root === 'SPX' ? undefined : root,
      expiry,
      strikes: (listed) => {
        const [forward, theta] = [this.#index.forward(settlesAt), this.#theta(settlesAt)];
        return spxStrikes({ forward, deviation: Math.sqrt(theta), count }, listed);
      },
      open: () => ({
        settlesAt,
        spread: widened(SPREAD_RULES.spx, spreadScale),
        pricing: { mark: (time) => ({ ...this.#prices(settlesAt, time), hasMoved: true }) },
      }),
    }));
  }

  prepare(): void {
    this.#variances = this.#curve.totals(this.#expiries, this.#futures);
  }

  #theta(settlesAt: Instant): number {
    return thetaOf(this.#variances.get(settlesAt) ?? 0);
  }

  #prices(settlesAt: Instant, time: Instant): FairPrices {
    const t = yearsBetween(time, settlesAt);
    const forward = this.#index.forward(settlesAt);
    const discount = Math.exp(-this.#market.conventions.zeroRate(t) * t);
    const smile = smileOf(this.#theta(settlesAt));
    // A strike's call and put are priced one after the other.
    const last = { strike: NaN, value: NaN };
    const timeValue = (strike: number): number => {
      if (strike !== last.strike) {
        const vol = Math.sqrt(smile(Math.log(strike / forward)));
        last.value = blackPrice({
          forward,
          strike,
          t: 1,
          vol,
          right: strike < forward ? 'P' : 'C',
        });
        last.strike = strike;
      }
      return last.value;
    };
    return {
      forward,
      discount,
      timeValue,
      price: (strike, right) =>
        discount * (timeValue(strike) + intrinsicValue(forward, strike, right)),
    };
  }
}

import { ES_FUTURE, SPY_FUND, yearsBetween } from '@vixd/market';
import type { Instant, IsoDate, MarketQuote } from '@vixd/market';
import type { Random } from '@vixd/numerics';
import type { EquityTerms } from '../regime.ts';
import { SPREAD_RULES } from '../spread.ts';
import { Tape } from '../tape.ts';
import type { PricingMarket } from '../volatility-view.ts';
import { listedEquityFutures } from './spx-listings.ts';

const DIVIDEND_YIELD = 0.013;

/** The S&P 500, its futures and its fund. It falls as VIX rises, and has moves of its own. */
export class EquityIndex {
  readonly #market: PricingMarket;
  readonly #terms: EquityTerms;
  readonly #random: Random;
  readonly #firstVix: number;
  readonly #index: Tape;
  readonly #fund: Tape;
  #futures = new Map<IsoDate, Tape>();
  #own: { time: Instant; logReturn: number };
  #level: number;

  constructor(market: PricingMarket, terms: EquityTerms, random: Random) {
    const { path } = market;
    this.#market = market;
    this.#terms = terms;
    this.#random = random;
    this.#firstVix = path.forward(path.time);
    this.#own = { time: path.time, logReturn: 0 };
    this.#level = terms.level;
    this.#index = new Tape({ kind: 'index', symbol: 'SPX' }, undefined, random);
    this.#fund = new Tape(
      { kind: 'etp', symbol: SPY_FUND.symbol },
      SPREAD_RULES.equityFund,
      random,
    );
  }

  /** Catches up with the futures' path. */
  follow(): void {
    const { path } = this.#market;
    const { level, vixBeta, ownVol } = this.#terms;
    const deviation = ownVol * Math.sqrt(yearsBetween(this.#own.time, path.time));
    const logReturn = this.#own.logReturn + deviation * this.#random.normal();
    this.#own = { time: path.time, logReturn };
    this.#level =
      level * Math.exp(logReturn) * (path.forward(path.time) / this.#firstVix) ** -vixBeta;
  }

  forward(settlesAt: Instant): number {
    const { path, conventions } = this.#market;
    const t = yearsBetween(path.time, settlesAt);
    return this.#level * Math.exp((conventions.zeroRate(t) - DIVIDEND_YIELD) * t);
  }

  /** Lists the futures that trade after the close of `date`, and withdraws the others' quotes. */
  relist(date: IsoDate): MarketQuote[] {
    const { calendar, path } = this.#market;
    const future = { kind: 'future', symbol: ES_FUTURE.symbol } as const;
    const before = this.#futures;
    this.#futures = new Map(
      listedEquityFutures(calendar, date).map((expiry) => [
        expiry,
        before.get(expiry) ??
          new Tape({ ...future, expiry }, SPREAD_RULES.equityFuture, this.#random),
      ]),
    );
    const delisted = [...before.keys()].filter((expiry) => !this.#futures.has(expiry));
    return delisted.map((expiry) => ({ ...future, expiry, time: path.time, origin: 'simulated' }));
  }

  ticks(all: boolean): MarketQuote[] {
    const { time } = this.#market.path;
    return [
      ...this.#index.follow(this.#level, time, all),
      ...[...this.#futures].flatMap(([expiry, tape]) =>
        tape.follow(this.forward(ES_FUTURE.settlesAt(expiry)), time, all),
      ),
      ...this.#fund.follow(SPY_FUND.shareOfIndex * this.#level, time, all),
    ];
  }
}

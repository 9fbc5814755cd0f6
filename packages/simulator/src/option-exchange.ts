import { MINUTE_MS, settlementTime, yearsBetween } from '@vixd/market';
import type { Calendar, Expiry, Instant, IsoDate, OptionQuote } from '@vixd/market';
import type { Random } from '@vixd/numerics';
import { exposureOf, type Exposure, type Leg } from './exposure.ts';
import type { FactorPath } from './factor-path.ts';
import { listedVixOptions, listedVxxOptions, vixStrikes, vxxStrikes } from './listings.ts';
import { EtpSchedule } from './etp-schedule.ts';
import { QuotedChain, type ChainPricing } from './quoted-chain.ts';
import type { SimulatedProduct } from './products.ts';
import type { RegimeTerms } from './regime.ts';
import { SPREAD_RULES, widened } from './spread.ts';

/** How often market makers revise their view of the volatility of volatility. */
const REMARK_MS = MINUTE_MS;
/** However low the rate of refreshes, no quote stands for longer. */
const LONGEST_SILENCE_MS = 5 * MINUTE_MS;

export interface ExchangeTerms extends RegimeTerms {
  calendar: Calendar;
  path: FactorPath;
  etp: SimulatedProduct;
  random: Random;
  /** How many standing quotes are sent again in a second, in turn. */
  refreshesPerSecond: number;
}

/** Every listed VIX and VXX option. */
export class OptionExchange {
  readonly #terms: ExchangeTerms;
  readonly #schedule: EtpSchedule;
  #chains = new Map<string, QuotedChain>();
  #view = { activity: 1, until: -Infinity };
  #etpPrice = 0;
  /** The next series to refresh, counted across chains. Its fraction carries over. */
  #cursor = 0;

  constructor(terms: ExchangeTerms) {
    this.#terms = terms;
    this.#schedule = new EtpSchedule(terms.calendar, terms.etp.terms, terms.etp.nav.date);
  }

  /** Lists what trades after the close of `date`, and withdraws the quotes of what no longer does. */
  relist(date: IsoDate): OptionQuote[] {
    const { calendar, etp, path } = this.#terms;
    const delisted = this.#chains;
    this.#chains = new Map();
    const list = (symbol: 'VIX' | 'VXX', listing: Expiry, strikes: number[]): void => {
      const key = `${symbol} ${listing.expiry}`;
      const chain = delisted.get(key) ?? this.#openBoard(symbol, listing);
      chain.list(strikes);
      delisted.delete(key);
      this.#chains.set(key, chain);
    };
    for (const listing of listedVixOptions(calendar, date)) {
      list('VIX', listing, vixStrikes(listing.monthly));
    }
    const etpPrice = etp.fairValue(path, calendar.nextTradingDay(date));
    for (const listing of listedVxxOptions(calendar, date)) {
      list('VXX', listing, vxxStrikes(etpPrice, listing.monthly));
    }
    return [...delisted.values()].flatMap((chain) => chain.withdraw(path.time));
  }

  /** The quotes that the market has moved, and `elapsedMs` worth of those that it has not. */
  requote(tradeDate: IsoDate, elapsedMs: number): OptionQuote[] {
    const { path, etp, refreshesPerSecond } = this.#terms;
    // Until 2020 the day closed a quarter of an hour after VXX's options expired.
    const chains = [...this.#chains.values()].filter(({ terms }) => terms.settlesAt > path.time);
    this.#etpPrice = etp.fairValue(path, tradeDate);
    if (path.time >= this.#view.until) {
      this.#view = { activity: path.activity, until: path.time + REMARK_MS };
      for (const chain of chains) chain.invalidate();
    }

    const total = chains.reduce((sum, chain) => sum + chain.size, 0);
    const owed = Math.max(refreshesPerSecond / 1000, total / LONGEST_SILENCE_MS) * elapsedMs;
    const first = Math.floor(this.#cursor);
    const count = Math.floor(this.#cursor + owed) - first;
    if (count < total) this.#cursor = (this.#cursor + owed) % total;

    let offset = total - (first % total);
    return chains.flatMap((chain) => {
      const quotes = chain.requote(path.time, (index) => (offset + index) % total < count);
      offset += chain.size;
      return quotes;
    });
  }

  #openBoard(symbol: 'VIX' | 'VXX', { expiry, monthly }: Expiry): QuotedChain {
    const { billRate: rate, spreadScale, random } = this.#terms;
    const settlesAt = settlementTime(symbol, expiry);
    const vixRule = monthly ? SPREAD_RULES.monthlyVix : SPREAD_RULES.weeklyVix;
    const spread = widened(symbol === 'VIX' ? vixRule : SPREAD_RULES.vxx, spreadScale);
    const underlying = symbol === 'VIX' ? this.#future(settlesAt) : this.#etp(settlesAt);
    return new QuotedChain({ symbol, expiry, settlesAt, rate, spread, underlying }, random);
  }

  #future(settlesAt: Instant): ChainPricing {
    return {
      forward: () => this.#terms.path.forward(settlesAt),
      exposureAt: (time) => this.#exposure([{ settlesAt, share: 1 }], time),
    };
  }

  #etp(settlesAt: Instant): ChainPricing {
    const { path, etp, billRate } = this.#terms;
    const drift = billRate - etp.terms.fee;
    return {
      forward: () => this.#etpPrice * Math.exp(drift * yearsBetween(path.time, settlesAt)),
      exposureAt: (time) => this.#exposure(this.#schedule.legsAt(time, path), time),
      drift,
    };
  }

  #exposure(legs: Leg[], time: Instant): Exposure {
    return exposureOf(legs, time, this.#terms.dynamics, this.#view.activity);
  }
}

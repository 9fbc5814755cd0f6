import { QuoteCache, newYorkTime, standardCalendar, type Calendar, type Quote } from '@vixd/market';
import { etpSchema } from '@vixd/records';
import {
  productTable,
  valueProducts,
  type ProductTable,
  type ValuationInputs,
} from '../src/index.ts';

type Prices = Record<string, number>;

/** A New York time, as `2024-03-27 10:00`. */
export function at(text: string) {
  const [date, hour, minute] = text.split(/[ :]/);
  return newYorkTime(date, Number(hour), Number(minute));
}

/** Futures by expiry, after a VIX quote so that there are enough instruments to move market time. */
export function futures(when: string, prices: Prices, halfSpread?: number): Quote[] {
  const time = at(when);
  const quotes = Object.entries(prices).map(([expiry, last]): Quote => {
    const sides = halfSpread ? { bid: last - halfSpread, ask: last + halfSpread } : { last };
    return { kind: 'future', symbol: 'VX', time, expiry, ...sides };
  });
  return [{ kind: 'index', symbol: 'VIX', time, last: 14 }, ...quotes];
}

export function settlements(date: string, prices: Prices): Quote[] {
  const time = at(`${date} 17:00`);
  return Object.entries(prices).map(([expiry, last]) => ({
    kind: 'settlement',
    symbol: 'VX',
    time,
    date,
    expiry,
    last,
  }));
}

export function nav(symbol: string, date: string, last: number, sharesOutstanding?: number): Quote {
  return { kind: 'nav', symbol, time: at(`${date} 17:00`), date, last, sharesOutstanding };
}

export function rate(date: string, last: number): Quote {
  return { kind: 'rate', symbol: 'USD', time: at(`${date} 09:00`), last };
}

export function etp(symbol: string, when: string, last: number): Quote {
  return { kind: 'etp', symbol, time: at(when), last };
}

/** A cache, valued as the daemon values it. Every record is checked against its schema. */
export class Desk {
  readonly #cache = new QuoteCache();
  readonly #calendar: Calendar;
  readonly #products: ProductTable;
  #previous: ValuationInputs['previous'];

  constructor({ calendar = standardCalendar, products = productTable() } = {}) {
    this.#calendar = calendar;
    this.#products = products;
  }

  send(...quotes: (Quote | Quote[])[]) {
    for (const quote of quotes.flat()) this.#cache.apply(quote);
    return this;
  }

  records(forwards: ValuationInputs['forwards'] = []) {
    const ticks = this.#cache.ticks()!;
    const records = valueProducts({
      ticks,
      forwards,
      calendar: this.#calendar,
      products: this.#products,
      previous: this.#previous,
    });
    this.#previous = records;
    for (const record of records) etpSchema.parse(record);
    return records;
  }

  value(symbol = 'VXX', forwards: ValuationInputs['forwards'] = []) {
    return this.records(forwards).find((record) => record.symbol === symbol)!;
  }
}

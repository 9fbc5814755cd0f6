import { standardCalendar, type Quote, type Settlement } from '@vixd/market';

/** Where files have settlements and nothing else that prices a future, the newest day's are the curve. */
export class ClosingCurve {
  #newest: Settlement[] = [];
  #hasPrices = false;

  observe(quote: Quote): void {
    if (quote.kind === 'future' || quote.kind === 'option') this.#hasPrices = true;
    if (quote.kind !== 'settlement' || this.#hasPrices) return;
    const date = this.#newest.at(0)?.date ?? quote.date;
    if (quote.date > date) this.#newest = [];
    if (quote.date >= date) this.#newest.push(quote);
  }

  get futures(): Quote[] {
    if (this.#hasPrices) return [];
    const open = this.#newest.filter(({ date, expiry }) => expiry > date);
    const monthlies = open.filter(({ expiry }) => standardCalendar.isMonthlyExpiry(expiry));
    // The exchange gives a weekly that has not traded a monthly's price.
    const isOwnPrice = (one: Settlement): boolean =>
      monthlies.includes(one) || monthlies.every(({ last }) => last !== one.last);
    return open.filter(isOwnPrice).map(({ symbol, expiry, time, last, origin }) => {
      return { kind: 'future', symbol, expiry, time, last, origin };
    });
  }

  get notes(): string[] {
    return this.futures.length > 0
      ? [`No future is quoted, so the curve is the settlements of ${this.#newest[0].date}.`]
      : [];
  }
}

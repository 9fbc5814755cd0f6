import {
  isClose,
  slotDate,
  standardCalendar,
  VX_FUTURE,
  withdrawalId,
  type Close,
  type Closes,
  type FutureQuote,
  type Instant,
  type TickSnapshot,
} from '@vixd/market';

/** A settlement, a closing value, or a future's last quote before a close. */
export type PastClose = Close | FutureQuote;

/** Closes from the user's history, which stand in for those that the feed has not sent. */
export class PastSettlements {
  readonly #oldestFirst: readonly (readonly [knownAt: Instant, close: PastClose])[];
  #last: { own: Closes; known: number; merged: Closes } | undefined;

  constructor(closes: readonly PastClose[]) {
    // A quote is known to be the day's last only at the close.
    const knownAt = (one: PastClose): Instant =>
      isClose(one) ? one.time : standardCalendar.closeTime(slotDate(one.time));
    this.#oldestFirst = closes
      .filter(({ kind, symbol }) => kind === 'nav' || symbol === VX_FUTURE.symbol)
      .map((one) => [knownAt(one), one] as const)
      .sort(([a], [b]) => a - b);
  }

  /** Only what was known at market time is added, and nothing real joins a simulated market. */
  addTo(ticks: TickSnapshot): TickSnapshot {
    if (this.#oldestFirst.length === 0 || ticks.origin === 'simulated') return ticks;
    const known = this.#countKnownAt(ticks.marketTime);
    if (this.#last?.own !== ticks.closes || this.#last.known !== known) {
      this.#last = { own: ticks.closes, known, merged: this.#merge(ticks.closes, known) };
    }
    return { ...ticks, closes: this.#last.merged };
  }

  #countKnownAt(marketTime: number): number {
    let [low, high] = [0, this.#oldestFirst.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#oldestFirst[middle][0] <= marketTime) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #merge(own: Closes, known: number): Closes {
    const merged: Closes = { ...own, settlements: {}, lastFutures: {}, navs: {} };
    const navs = new Map<string, Closes['navs'][string][number]>();
    for (const [, one] of this.#oldestFirst.slice(0, known)) {
      if (one.kind === 'future') (merged.lastFutures[slotDate(one.time)] ??= {})[one.expiry] = one;
      else if (own.withdrawn?.includes(withdrawalId(one))) continue;
      else if (one.kind === 'nav') navs.set(`${one.date} ${one.symbol}`, one);
      else (merged.settlements[one.date] ??= {})[one.expiry] = one;
    }
    for (const [date, sent] of Object.entries(own.settlements)) {
      merged.settlements[date] = { ...merged.settlements[date], ...sent };
    }
    for (const [date, sent] of Object.entries(own.lastFutures)) {
      merged.lastFutures[date] = { ...merged.lastFutures[date], ...sent };
    }
    for (const one of Object.values(own.navs).flat()) navs.set(`${one.date} ${one.symbol}`, one);
    for (const [, one] of [...navs].sort(([a], [b]) => (a < b ? -1 : 1))) {
      (merged.navs[one.symbol] ??= []).push(one);
    }
    return merged;
  }
}

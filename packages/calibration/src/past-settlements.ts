import type { Closes, Settlement, TickSnapshot } from '@vixd/market';

/** Settlements from the user's history, which stand in for those that the feed has not sent. */
export class PastSettlements {
  readonly #oldestFirst: readonly Settlement[];
  #last: { own: Closes; known: number; merged: Closes } | undefined;

  constructor(oldestFirst: readonly Settlement[]) {
    this.#oldestFirst = oldestFirst;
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
      if (this.#oldestFirst[middle].time <= marketTime) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #merge(own: Closes, known: number): Closes {
    const settlements: Closes['settlements'] = {};
    for (const one of this.#oldestFirst.slice(0, known)) {
      (settlements[one.date] ??= {})[one.expiry] = one;
    }
    for (const [date, sent] of Object.entries(own.settlements)) {
      settlements[date] = { ...settlements[date], ...sent };
    }
    return { ...own, settlements };
  }
}

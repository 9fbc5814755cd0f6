import { markPrice, type Quote } from '@vixd/market';

/** The simulator's own prices through time, whatever a fault then does to its quotes. */
export class Truth {
  readonly #series = new Map<string, { time: number; price: number }[]>();

  note(quotes: Quote[]): void {
    for (const quote of quotes) {
      if (quote.kind !== 'future' && quote.kind !== 'etp') continue;
      const name = quote.kind === 'future' ? quote.expiry : quote.symbol;
      if (!this.#series.has(name)) this.#series.set(name, []);
      this.#series.get(name)!.push({ time: quote.time, price: markPrice(quote)! });
    }
  }

  /** A future by its expiry, or a product, which the simulator quotes at its fair value. */
  priceAt(name: string, time: number): number | undefined {
    return this.#series.get(name)?.findLast((one) => one.time <= time)?.price;
  }
}

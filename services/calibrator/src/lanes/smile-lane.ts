import { setTimeout as sleep } from 'node:timers/promises';
import { VX_FUTURE, type OptionSpec } from '@vixd/market';
import { Lane } from '@vixd/service';
import type { QuoteChange } from '@vixd/store';

/**
 * The share of the time that one underlying's refits may take. After each, the lane rests in
 * proportion, so a lone tick is answered at once and a flood cannot take the machine.
 */
const BUSY_SHARE = { future: 0.8, carry: 0.03 };

/** Says when one underlying's changed expiries are refitted. */
export class SmileLane {
  readonly #tickers: string[];
  readonly #lane: Lane;
  readonly #stopping = new AbortController();

  /** `refit` never fails, and gives the milliseconds that it took. */
  constructor({ symbol, forward }: OptionSpec, refit: () => Promise<number>) {
    this.#tickers = forward === 'future' ? [symbol, VX_FUTURE.symbol] : [symbol];
    const { signal } = this.#stopping;
    this.#lane = new Lane({
      async run() {
        const restMs = (await refit()) * (1 / BUSY_SHARE[forward] - 1);
        await sleep(restMs, undefined, { signal });
      },
      onError: () => undefined,
    });
  }

  onQuoteChange({ symbols }: QuoteChange): void {
    if (this.#tickers.some((ticker) => symbols?.has(ticker))) this.#lane.request();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#lane.stop();
  }
}

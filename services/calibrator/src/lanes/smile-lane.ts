import { setTimeout as sleep } from 'node:timers/promises';
import { VX_FUTURE, type OptionSpec } from '@vixd/market';
import { Lane } from '@vixd/service';
import type { QuoteChange } from '@vixd/store';

/**
 * The share of the time that one underlying's refits may take. The lane rests once it has used more,
 * so a lone tick is answered at once and a flood cannot take the machine.
 */
const BUSY_SHARE = { future: 0.8, carry: 0.03 };
/** How much unused time counts toward that share. */
const CREDIT_MS = 50;

/** Says when one underlying's changed expiries are refitted. */
export class SmileLane {
  readonly #tickers: string[];
  readonly #lane: Lane;
  readonly #stopping = new AbortController();

  /** `refit` never fails, and gives the milliseconds that it took. */
  constructor({ symbol, forward }: OptionSpec, refit: () => Promise<number>) {
    this.#tickers = forward === 'future' ? [symbol, VX_FUTURE.symbol] : [symbol];
    const { signal } = this.#stopping;
    let paidUntil = 0;
    this.#lane = new Lane({
      async run() {
        const from = Math.max(paidUntil, performance.now() - CREDIT_MS);
        paidUntil = from + (await refit()) / BUSY_SHARE[forward];
        const restMs = paidUntil - performance.now();
        if (restMs > 0) await sleep(restMs, undefined, { signal });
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

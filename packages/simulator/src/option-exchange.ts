import { MINUTE_MS, type IsoDate, type OptionQuote } from '@vixd/market';
import type { Random } from '@vixd/numerics';
import type { FactorPath } from './factor-path.ts';
import { QuotedChain, type Board, type TrueSlice } from './quoted-chain.ts';
import type { VolatilityView } from './volatility-view.ts';

/** However low the rate of refreshes, no quote stands for longer. */
const LONGEST_SILENCE_MS = 5 * MINUTE_MS;
/** Beyond the core, chains take up a new view one by one, so that no step takes long. */
const REVISION_GAP_MS = 100;

/** What is quoted unless more is asked for. */
export const CORE = ['VIX', 'VXX'];

export interface ExchangeTerms {
  boards: Board[];
  path: FactorPath;
  view: VolatilityView;
  random: Random;
  /** How many standing quotes are sent again in a second, in turn. */
  refreshesPerSecond: number;
}

/** Every listed option. */
export class OptionExchange {
  readonly #terms: ExchangeTerms;
  #chains = new Map<string, QuotedChain>();
  #outdated: QuotedChain[] = [];
  /** The next series to refresh, counted across chains. Its fraction carries over. */
  #cursor = 0;

  constructor(terms: ExchangeTerms) {
    this.#terms = terms;
  }

  /** Lists what trades after the close of `date`, and withdraws the quotes of what no longer does. */
  relist(date: IsoDate): OptionQuote[] {
    const { boards, path, random } = this.#terms;
    const delisted = this.#chains;
    this.#chains = new Map();
    for (const listing of boards.flatMap((board) => board.listings(date))) {
      const { symbol, root, expiry } = listing;
      const key = `${root ?? symbol} ${expiry}`;
      const chain =
        delisted.get(key) ?? new QuotedChain({ symbol, root, expiry, ...listing.open() }, random);
      chain.list(listing.strikes(chain.strikes));
      delisted.delete(key);
      this.#chains.set(key, chain);
    }
    return [...delisted.values()].flatMap((chain) => chain.withdraw(path.time));
  }

  /** The quotes that the market has moved, and `elapsedMs` worth of those that it has not. */
  requote(tradeDate: IsoDate, elapsedMs: number): OptionQuote[] {
    const { boards, path, view, refreshesPerSecond } = this.#terms;
    const chains = this.#trading();
    if (view.revise()) {
      this.#outdated = chains.filter(({ terms }) => !CORE.includes(terms.symbol));
      for (const { terms } of chains) if (CORE.includes(terms.symbol)) terms.pricing.invalidate?.();
    }
    const due = this.#outdated.splice(0, Math.ceil(elapsedMs / REVISION_GAP_MS));
    for (const { terms } of due) terms.pricing.invalidate?.();
    for (const board of boards) board.prepare?.(tradeDate);
    if (chains.length === 0) return [];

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

  truth(symbol: string): TrueSlice[] {
    const chains = this.#trading().filter(({ terms }) => terms.symbol === symbol);
    return chains.flatMap((chain) => chain.truth() ?? []);
  }

  /** Until 2020 the day closed a quarter of an hour after its options expired. */
  #trading(): QuotedChain[] {
    const { time } = this.#terms.path;
    return [...this.#chains.values()].filter(({ terms }) => terms.settlesAt > time);
  }
}

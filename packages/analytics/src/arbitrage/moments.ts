import type { Instant, Snapshot } from '@vixd/market';
import type { QuotedExpiry, Tradable, Trade } from './trade.ts';

/** Vendors send books as much as a second apart, and futures and options by different routes. */
const SLACK_MS = 2000;

/**
 * Gives the test of whether a trade's legs all stood at one moment. A quote stands from its own time
 * for as long as its neighbours are heard from: the rest of its expiry, or the futures and products.
 */
export function simultaneity(
  snapshot: Snapshot,
  chains: QuotedExpiry[],
): (trade: Trade) => boolean {
  const groups: Tradable[][] = [
    [...snapshot.futures, ...Object.values(snapshot.etps)],
    ...chains.map(({ calls, puts }) => calls.concat(puts)),
  ];
  const newest = groups.map((quotes) => quotes.reduce((last, { time }) => Math.max(last, time), 0));
  const stoodUntil = (quote: Tradable): Instant => {
    if (quote.kind !== 'option') return newest[0];
    const { expiry, symbol, root = symbol } = quote;
    return newest[1 + chains.findIndex((chain) => chain.expiry === expiry && chain.root === root)];
  };
  return ({ positions }) => {
    const began = Math.max(...positions.map(([{ time }]) => time));
    return positions.every(([quote]) => began <= stoodUntil(quote) + SLACK_MS);
  };
}

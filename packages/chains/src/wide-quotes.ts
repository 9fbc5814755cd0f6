import type { OptionQuote } from '@vixd/market';
import type { ListedExpiry } from './listed-expiry.ts';

/** `level` is the forward, or a rough idea of it. */
export type WidthTest = (quote: OptionQuote, level: number) => boolean;

/** As shares of the forward: a spread under the first is never wide, and one over the second always. */
const [NEVER_WIDE, ALWAYS_WIDE] = [0.05, 0.15];
/** Between the two it is wide at this many times the median of the rest, which grows in a crisis. */
const TIMES_MEDIAN = 3;

/**
 * Tells the quotes that are no market, such as 13.40 to 50.00, from the rest of their expiry. Such
 * a quote bounds a price. Its mid means nothing, and its bid is often stale, so it gives way to a
 * future, to a product's price and to any tight quote.
 */
export function widthTest({ rows, spec: { moveSize } }: ListedExpiry): WidthTest {
  const [never, always] = [NEVER_WIDE * moveSize, ALWAYS_WIDE * moveSize];
  let median: number | undefined;
  const medianSpread = (): number => {
    const spreads: number[] = [];
    const add = (quote: OptionQuote | undefined, level: number): void => {
      if (quote?.bid === undefined || spreadOf(quote) > always * level) return;
      spreads.push(spreadOf(quote));
    };
    for (const { strike, call, put } of rows) {
      add(call, strike + (call?.bid ?? 0));
      add(put, strike);
    }
    return Float64Array.from(spreads).sort()[spreads.length >> 1] ?? 0;
  };
  return (quote, level) => {
    const spread = spreadOf(quote);
    if (spread <= never * level) return false;
    return spread > always * level || spread > TIMES_MEDIAN * (median ??= medianSpread());
  };
}

function spreadOf({ bid = 0, ask = Infinity }: OptionQuote): number {
  return ask - bid;
}

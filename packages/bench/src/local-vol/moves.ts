import { isTwoSided, type OptionQuote, type Quote } from '@vixd/market';
import { blackGreeks } from '@vixd/numerics';
import type { Slice } from '@vixd/records';

/** VX's tick. */
const TICK = 0.05;

/** The market `seconds` later, with the index and every forward moved and each option following by its delta. */
export function moveMarket(
  quotes: Quote[],
  slices: Slice[],
  ticks: number,
  seconds: number,
): Quote[] {
  const move = ticks * TICK;
  return quotes.map((quote) => {
    const later = { ...quote, time: quote.time + 1000 * seconds };
    if (later.kind !== 'option' && later.kind !== 'future' && later.kind !== 'index') return later;
    const change =
      later.kind === 'option' ? Math.round(100 * move * deltaOf(later, slices)) / 100 : move;
    for (const side of ['bid', 'ask', 'last'] as const) {
      const price = later[side];
      if (price !== undefined) later[side] = Math.max(price + change, 0.01);
    }
    return later;
  });
}

function deltaOf({ expiry, strike, right }: OptionQuote, slices: Slice[]): number {
  const slice = slices.find((candidate) => candidate.expiry === expiry);
  if (!slice) return 0;
  const vol = slice.quotes.find((quote) => quote.strike === strike)?.modelVol ?? slice.atmVol ?? 0;
  return blackGreeks({ forward: slice.forward, strike, t: slice.t, vol, right }).delta;
}

/** `factor` times as many options: new strikes between the listed ones, quoted by interpolation. */
export function addStrikes(quotes: Quote[], factor: number): Quote[] {
  const options = quotes
    .filter((quote) => quote.kind === 'option')
    .sort((a, b) => a.strike - b.strike);
  const added = options.flatMap((low, i) => {
    const high = options
      .slice(i + 1)
      .find(({ expiry, right }) => expiry === low.expiry && right === low.right);
    if (high?.ask === undefined || low.ask === undefined) return [];
    const [lowAsk, highAsk] = [low.ask, high.ask];
    return Array.from({ length: factor - 1 }, (_, step): OptionQuote => {
      const between = (a: number, b: number): number => a + ((step + 1) / factor) * (b - a);
      const bid = isTwoSided(low) && isTwoSided(high) ? between(low.bid, high.bid) : undefined;
      return {
        ...low,
        strike: between(low.strike, high.strike),
        bid,
        ask: between(lowAsk, highAsk),
      };
    });
  });
  return [...quotes, ...added];
}

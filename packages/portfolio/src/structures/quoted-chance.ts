import { isInside, type Slice } from '@vixd/records';

/**
 * The least and the most that an expiry's bids and asks allow for the chance of ending above a level.
 * A call spread below the level costs more than that chance, and one above it less.
 */
export function quotedChance(
  { quotes, forward, discount }: Slice,
  level: number,
): { least: number; most: number } {
  const calls = quotes
    .filter((quote) => isInside(quote) && quote.strike < forward === (quote.right === 'P'))
    .map(({ strike, right, bid, ask, earlyExercise }) => {
      const toCall = (right === 'P' ? discount * (forward - strike) : 0) - earlyExercise;
      return { strike, bid: bid + toCall, ask: ask + toCall };
    });
  let [least, most] = [0, 1];
  calls.forEach((lower, place) => {
    for (const upper of calls.slice(place + 1)) {
      const width = discount * (upper.strike - lower.strike);
      if (upper.strike <= level) most = Math.min(most, (lower.ask - upper.bid) / width);
      if (lower.strike >= level) least = Math.max(least, (lower.bid - upper.ask) / width);
    }
  });
  return { least, most };
}

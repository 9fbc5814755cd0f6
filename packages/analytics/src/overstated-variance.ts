/** The two ways in which Cboe's sum of ΔK price / K² comes out too high. */
import { interpolate, lowerHull } from '@vixd/numerics';

/** One strike of the sum: a put below the centre and a call above it. */
export interface Contribution {
  strike: number;
  price: number;
  ask: number;
}

export function sumOver(strip: readonly Pick<Contribution, 'strike' | 'price'>[]): number {
  return strip.reduce((sum, { strike, price }, index) => {
    const [below, above] = [strip[index - 1], strip[index + 1]];
    const span = (above?.strike ?? strike) - (below?.strike ?? strike);
    const width = below && above ? span / 2 : span;
    return sum + (width * price) / strike ** 2;
  }, 0);
}

/**
 * The part of the sum by which mids exceed what the other strikes' asks would sell the same payoff
 * for, as a mistyped quote or an ask of 50 does. `toCall` is what parity adds at a strike.
 */
export function sumAboveAsks(strip: Contribution[], toCall: (strike: number) => number): number {
  const asks = [{ strike: 0, ask: 0 }, ...strip].map(({ strike, ask }) => ({
    strike,
    ask: ask + toCall(strike),
  }));
  const excessOver = (corners: Ask[]): number => {
    const [strikes, prices] = [corners.map(({ strike }) => strike), corners.map(({ ask }) => ask)];
    const bound = (strike: number): number =>
      interpolate(strikes, prices, Math.min(strike, strikes[strikes.length - 1])) - toCall(strike);
    return sumOver(
      strip.map(({ strike, price }) => ({ strike, price: Math.max(0, price - bound(strike)) })),
    );
  };
  const corners = cheapest(asks);
  const excess = excessOver(corners);
  if (excess <= NEGLIGIBLE * sumOver(strip)) return excess;
  // One ask that is too low would condemn every strike near it, yet hardly moves the sum itself.
  const without = (left: Ask): number => excessOver(cheapest(asks.filter((one) => one !== left)));
  return Math.min(excess, ...corners.slice(1).map(without));
}

const NEGLIGIBLE = 0.01;

type Ask = Pick<Contribution, 'strike' | 'ask'>;

/** Calls are convex in the strike, and never rise with it. */
function cheapest(asks: Ask[]): Ask[] {
  const falling = asks.slice(0, 1);
  for (const one of asks) if (one.ask < falling[falling.length - 1].ask) falling.push(one);
  return lowerHull(
    falling,
    ({ strike }) => strike,
    ({ ask }) => ask,
  );
}

/** What the sum gains by joining strikes with straight lines, where prices decay geometrically. */
export function sumAcrossGaps(strip: Contribution[]): number {
  return strip.slice(1).reduce((sum, above, index) => {
    const below = strip[index];
    const [a, b] = [below, above].map(({ strike, price }) => price / strike ** 2);
    const decay = Math.log(a / b);
    if (!(Math.abs(decay) > 1e-6)) return sum;
    return sum + (above.strike - below.strike) * ((a + b) / 2 - (a - b) / decay);
  }, 0);
}

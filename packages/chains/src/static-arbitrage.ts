import type { Right } from '@vixd/market';
import { lowerHull } from '@vixd/numerics';
import type { PriceBand } from './price-band.ts';

/** A quote that is left out of the fit. */
export interface Exclusion {
  strike: number;
  right: Right;
  reason: string;
}

export interface ScreenedBands {
  bands: PriceBand[];
  excluded: Exclusion[];
}

/** Quotes are in cents, so less than a tenth of one is rounding. */
const TOLERANCE = 1e-3;

export const BELOW_INTRINSIC = 'The ask is at or below intrinsic value, so it has no volatility.';
const ABOVE_MAXIMUM = 'The bid is above the most that the option can pay.';
const BUTTERFLY = 'A butterfly arbitrage against the neighbouring strikes.';
const SPREAD = 'A vertical spread arbitrage against another strike.';

/** A bid above the cheapest portfolio of asks that pays at least as much. */
interface Breach {
  bid: PriceBand;
  asks: PriceBand[];
  size: number;
}

export function exclusionOf({ quote }: PriceBand, reason: string): Exclusion {
  return { strike: quote.strike, right: quote.right, reason };
}

/**
 * Leaves out quotes until some convex, falling curve of calls passes through all the others.
 * Only what could be traded at bid and ask counts: mids break these rules all day.
 */
export function screenArbitrage(quoted: PriceBand[], forward: number): ScreenedBands {
  const excluded: Exclusion[] = [];
  const bands = quoted.filter((band) => {
    const isCheap = band.high <= Math.max(forward - band.strike, 0) + 1e-9;
    if (!isCheap && band.low < forward) return true;
    excluded.push(exclusionOf(band, isCheap ? BELOW_INTRINSIC : ABOVE_MAXIMUM));
    return false;
  });

  // Tight quotes are judged among themselves first, so that a wide one never puts one of them out.
  const tight = bands.filter(({ isWide }) => !isWide);
  if (tight.length === bands.length) return screenBreaches(bands, forward, excluded);
  const kept = new Set(screenBreaches(tight, forward, excluded).bands);
  const rest = bands.filter((band) => band.isWide || kept.has(band));
  return screenBreaches(rest, forward, excluded);
}

/** Adds to `excluded`, one at a time, the quote whose leaving removes most of the breaches. */
function screenBreaches(
  quoted: PriceBand[],
  forward: number,
  excluded: Exclusion[],
): ScreenedBands {
  let [bands, breaches] = [quoted, findBreaches(quoted, forward)];
  while (breaches.length > 0) {
    const worst = breaches.reduce((a, b) => (b.size > a.size ? b : a));
    const parties = [worst.bid, ...worst.asks];
    const wide = parties.filter(({ isWide }) => isWide);
    const trials = (wide.length > 0 ? wide : parties).map((suspect) => {
      const others = bands.filter((band) => band !== suspect);
      const left = findBreaches(others, forward);
      // A bid that equals its ask is seldom a real market, so it is the lesser loss.
      return { suspect, others, left, cost: severity(left) + Number(suspect.low < suspect.high) };
    });
    const best = trials.reduce((a, b) => (b.cost < a.cost ? b : a));
    const isButterfly = worst.asks.length === 2;
    excluded.push(exclusionOf(best.suspect, isButterfly ? BUTTERFLY : SPREAD));
    [bands, breaches] = [best.others, best.left];
  }
  return { bands, excluded };
}

function severity(breaches: Breach[]): number {
  return breaches.reduce((sum, { size }) => sum + 1 + size, 0);
}

function findBreaches(bands: PriceBand[], forward: number): Breach[] {
  const hull = cheapestAsks(bands, forward);
  const breaches: Breach[] = [];
  let next = 0;
  for (const band of bands) {
    while (next < hull.length && hull[next].strike < band.strike) next++;
    const left = next > 0 ? hull[next - 1] : undefined;
    const right = next < hull.length ? hull[next] : undefined;
    const strike = left ? left.strike : 0;
    const high = left ? left.high : forward;
    const slope = right ? (right.high - high) / (right.strike - strike) : 0;
    const size = band.low - (high + slope * (band.strike - strike));
    // A spread that costs nothing and may pay is an arbitrage too: no model can meet both quotes.
    const isFree = size > -1e-9 && right === undefined && band.low > 0;
    if (size <= TOLERANCE && !isFree) continue;
    const legs = right?.strike === band.strike ? [right] : [left, right];
    breaches.push({ bid: band, asks: legs.filter((leg) => leg !== undefined), size });
  }
  return breaches;
}

/** The falling part of the asks' lower convex hull, which starts at the forward for strike zero. */
function cheapestAsks(bands: PriceBand[], forward: number): PriceBand[] {
  const falling: Pick<PriceBand, 'strike' | 'high'>[] = [{ strike: 0, high: forward }];
  for (const band of bands) {
    if (falling.length === 1 || band.high < falling[falling.length - 1].high) falling.push(band);
  }
  return lowerHull(
    falling,
    ({ strike }) => strike,
    ({ high }) => high,
  ).slice(1) as PriceBand[];
}

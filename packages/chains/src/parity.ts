import type { Instant, IsoDate, OptionQuote } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import type { ListedExpiry, StrikeRow } from './listed-expiry.ts';

/** The forward that one expiry's options imply. Plain data, so it crosses threads. */
export interface ParityForward {
  expiry: IsoDate;
  forward: number;
  /** The band of forwards that the quotes allow. It holds `forward`. */
  bid: number;
  ask: number;
  /** How many strikes agree on it. */
  strikes: number;
  /** The time of the newest quote behind it. */
  time: Instant;
}

/** What one strike says of the forward. */
interface Synthetic {
  centre: number;
  low: number;
  high: number;
  time: Instant;
}

/** The early-exercise premium of a row's call, less that of its put. */
export type PremiumGap = (row: StrikeRow) => number;

/** Keeps a locked market from taking all the weight. */
const MIN_HALF_WIDTH = 0.005;
/** The market funds at other rates than the bill's, which tells most on far strikes. */
const RATE_UNCERTAINTY = 0.02;
/** Below this share of the forward, a put that is not listed is taken as nearly worthless. */
const DEEP_STRIKE = 0.65;
/** No listed put that deep trades at more than this volatility, short of a crisis. */
const DEEP_PUT_VOL = 1;

/**
 * The mean of the strikes' synthetic forwards, weighted by their spreads. Only the largest group
 * whose bands overlap takes part, so a wild quote has no say however tight it is.
 */
export function impliedForward(
  listed: ListedExpiry,
  premiumGap?: PremiumGap,
): ParityForward | undefined {
  const synthetics: Synthetic[] = [];
  for (const row of listed.rows) {
    const synthetic = syntheticForward(listed, row, premiumGap);
    if (synthetic && synthetic.centre > 0) synthetics.push(synthetic);
  }
  if (synthetics.length === 0) return undefined;

  const agreed = mostAgreedLevel(synthetics);
  let [sum, weights, strikes, bid, ask, newest] = [0, 0, 0, 0, Infinity, -Infinity];
  for (const { centre, low, high, time } of synthetics) {
    if (low > agreed || high < agreed) continue;
    const weight = 1 / (high - low) ** 2;
    sum += weight * centre;
    weights += weight;
    strikes++;
    bid = Math.max(bid, low);
    ask = Math.min(ask, high);
    newest = Math.max(newest, time);
  }
  const forward = sum / weights;
  return {
    expiry: listed.expiry,
    forward,
    bid: Math.min(bid, forward),
    ask: Math.max(ask, forward),
    strikes,
    time: newest,
  };
}

function syntheticForward(
  listed: ListedExpiry,
  row: StrikeRow,
  premiumGap?: PremiumGap,
): Synthetic | undefined {
  const { strike, call, put } = row;
  if (call?.ask === undefined) return undefined;
  if (put?.ask === undefined) return fromDeepCall(listed, call, call.ask, premiumGap?.(row));
  if (call.bid === undefined && put.bid === undefined) return undefined;

  const gap = premiumGap?.(row) ?? 0;
  const low = ((call.bid ?? 0) - put.ask - gap) / listed.discount;
  const high = (call.ask - (put.bid ?? 0) - gap) / listed.discount;
  const middle = (low + high) / 2;
  const halfWidth =
    Math.max((high - low) / 2, MIN_HALF_WIDTH) + RATE_UNCERTAINTY * listed.t * Math.abs(middle);
  const centre = strike + middle;
  const time = Math.max(call.time, put.time);
  return { centre, low: centre - halfWidth, high: centre + halfWidth, time };
}

/** Chains of calls alone are common, and a call deep in the money is all but a forward. */
function fromDeepCall(
  { t, discount }: ListedExpiry,
  { strike, bid, time }: OptionQuote,
  ask: number,
  premium = 0,
): Synthetic | undefined {
  if (bid === undefined) return undefined;
  const centre = strike + ((bid + ask) / 2 - premium) / discount;
  if (strike > DEEP_STRIKE * centre) return undefined;
  const halfWidth = Math.max((ask - bid) / 2 / discount, MIN_HALF_WIDTH);
  const dearestPut = blackPrice({ forward: centre, strike, t, vol: DEEP_PUT_VOL, right: 'P' });
  return { centre, low: centre - halfWidth - dearestPut, high: centre + halfWidth, time };
}

/** A level inside the most bands (Marzullo's algorithm). Among equals, tighter bands win. */
function mostAgreedLevel(synthetics: Synthetic[]): number {
  let [lowest, highest] = [-Infinity, Infinity];
  for (const { low, high } of synthetics) {
    lowest = Math.max(lowest, low);
    highest = Math.min(highest, high);
  }
  if (lowest <= highest) return lowest;

  const edges: { level: number; vote: number }[] = [];
  for (const { low, high } of synthetics) {
    const vote = 1 + MIN_HALF_WIDTH / (high - low) / synthetics.length;
    edges.push({ level: low, vote }, { level: high, vote: -vote });
  }
  edges.sort((a, b) => a.level - b.level || b.vote - a.vote);
  let [votes, most, agreed] = [0, 0, lowest];
  for (const { level, vote } of edges) {
    votes += vote;
    if (votes > most) [most, agreed] = [votes, level];
  }
  return agreed;
}

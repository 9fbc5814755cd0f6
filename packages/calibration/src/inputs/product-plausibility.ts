import { isoTime, listOf, type Instant, type TickSnapshot } from '@vixd/market';
import type { Etp, FlaggedInput } from '@vixd/records';
import { flag, isSame, priceOf, nameOf, type InputName } from './flags.ts';
import { confirmedAt, isRecent, vouchingOptions, type Reading } from './readings.ts';

/** Where an underlying's calls and puts put its price. */
export interface ImpliedSpot {
  price: number;
  time: Instant;
  /** How fast its forwards rise, a year, over the next months. */
  carry?: number;
}

/** By symbol. */
export type ImpliedSpots = Readonly<Record<string, ImpliedSpot | undefined>>;

export interface ProductEvidence {
  ticks: TickSnapshot;
  values: readonly Etp[];
  readings: readonly Reading[];
  spots: ImpliedSpots;
  /** The readings that are flagged already. They explain any gap in the products that hold them. */
  flagged: readonly FlaggedInput[];
}

/** Arbitrage keeps a product within a few percent of its fair value, unless issuance is suspended. */
export const ABSURD_GAP = 0.1;

/** An old quote that is this far from a new one has become wrong. */
export const OVERTAKEN_GAP = 0.02;

/** A product that made this share of its futures' move lags them, as on 2018-02-05, and is no witness against them. */
const LAGGING_SHARE = 1 / 3;

/** Compares each product's price with its futures and its options, and flags the side that is wrong. */
export function implausibleProducts(evidence: ProductEvidence): FlaggedInput[] {
  const { ticks, values, spots } = evidence;
  const flags: FlaggedInput[] = [];
  for (const value of values) {
    const { symbol, marketPrice, fairValue } = value;
    if (marketPrice === null) continue;
    if (fairValue && gapOf(value) > OVERTAKEN_GAP) flags.push(...explainGap(value, evidence));
    const [spot, { time }] = [spots[symbol], ticks.etps[symbol]];
    if (fairValue || !spot || !isRecent(spot.time, time)) continue;
    if (Math.abs(Math.log(marketPrice / spot.price)) > ABSURD_GAP) {
      flags.push(doubt(value, `its options imply ${spot.price.toFixed(2)}`));
    }
  }
  return flags;
}

function explainGap(value: Etp, evidence: ProductEvidence): FlaggedInput[] {
  const { ticks, readings, flagged, spots } = evidence;
  const isHeld = ({ expiry }: InputName): boolean =>
    value.holdings.some((holding) => holding.expiry === expiry && holding.source !== 'close');
  const legs = readings.filter(isHeld);
  const hasDoubtfulLeg = flagged.some((one) => one.status === 'degraded' && legs.some(isSame(one)));
  if (hasDoubtfulLeg) return [];

  const { time } = ticks.etps[value.symbol];
  const fairValue = `its fair value is ${value.fairValue?.toFixed(2)}`;
  if (legs.some((leg) => !isRecent(time, confirmedAt(leg)))) {
    const last = `${value.symbol}'s last price, at ${isoTime(time)}, has been overtaken`;
    return [flag(priceOf(value), 'stale', `${last}: the futures have moved since.`)];
  }
  const quiet = legs.filter((leg) => !isRecent(confirmedAt(leg), time));
  if (quiet.length > 0) {
    return quiet.map((leg) => {
      const last = `the last quote of ${nameOf(leg)}, at ${leg.quotedAt}`;
      return flag(leg, 'stale', `${last}, has been overtaken: the products have moved since.`);
    });
  }
  if (gapOf(value) <= ABSURD_GAP) return [];

  const accusers = accusersOf(value, evidence);
  const accused = accusers.length > 0 ? legs.filter((leg) => !vouchingOptions(leg)) : [];
  const spot = spots[value.symbol]?.price ?? Infinity;
  const isConfirmed = Math.abs((value.marketPrice ?? 0) / spot - 1) <= OVERTAKEN_GAP;
  if (accused.length === 0) return isConfirmed ? [] : [doubt(value, fairValue)];
  const cause = `it is out of line with ${listOf(accusers)}`;
  return accused.map((leg) =>
    flag(leg, 'degraded', `${nameOf(leg)} is doubtful at ${leg.level.toFixed(2)}: ${cause}.`),
  );
}

/**
 * The products that speak against the futures of one index: at least half of those on it. One alone
 * must have stood still while the futures moved, since its own price may be the slip.
 */
function accusersOf({ index }: Etp, { ticks, values }: ProductEvidence): string[] {
  const jury = values.filter(
    (value) =>
      value.index === index &&
      value.premium !== null &&
      isRecent(ticks.etps[value.symbol].time, ticks.marketTime),
  );
  const shares = jury.map((value) => (gapOf(value) > ABSURD_GAP ? shareOfMove(value) : 1));
  const against = jury.filter(
    (_, at) => shares[at] < LAGGING_SHARE || shares[at] > 1 / LAGGING_SHARE,
  );
  const stoodStill = shares.some((share) => Math.abs(share) < LAGGING_SHARE);
  const isEnough = 2 * against.length >= jury.length && (against.length > 1 || stoodStill);
  return isEnough ? against.map(({ symbol }) => symbol) : [];
}

/** The move of a product's price since the close, over that of its fair value. */
function shareOfMove({ marketPrice, fairValue, previousClose }: Etp): number {
  if (!marketPrice || !fairValue || !previousClose) return 1;
  return Math.log(marketPrice / previousClose) / Math.log(fairValue / previousClose);
}

/** From price to fair value, per unit of leverage. */
export function gapOf({ premium, effectiveLeverage }: Etp): number {
  return Math.abs(Math.log1p(premium ?? 0)) / Math.max(1, Math.abs(effectiveLeverage));
}

function doubt(value: Etp, cause: string): FlaggedInput {
  const price = priceOf(value);
  const sentence = `${nameOf(price)} is doubtful at ${value.marketPrice?.toFixed(2)}: ${cause}.`;
  return flag(price, 'degraded', sentence);
}

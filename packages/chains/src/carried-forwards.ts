import { isTwoSided, type OptionQuote, type OptionSpec } from '@vixd/market';
import { blackImpliedVol, intrinsicValue } from '@vixd/numerics';
import { earlyExercisePremium } from './american/premium.ts';
import {
  smoothForwards,
  withoutStrays,
  type CarriedForwards,
  type ParityCurve,
} from './carry-curve.ts';
import type { ListedExpiry, StrikeRow } from './listed-expiry.ts';
import { median } from './median.ts';
import { impliedForward } from './parity.ts';

/** Strikes further from the forward add nothing to parity but their early exercise. */
const PARITY_STRIKES = 10;
const FORWARD_TOLERANCE = 5e-4;
const MAX_PASSES = 6;
/** The most that an ETP's price lags its options by, as a share of it. */
const MAX_LAG = 0.02;
const SURE_STRIKES = 3;
const FEWEST_TO_OUTVOTE = 4;
/** How far an index's forward may lie from that carry, and further for each year from those expiries. */
const CARRY_LEEWAY = { gap: 0.001, yearly: 0.01 };

/**
 * Parity holds for European prices only, and the premiums depend on the forwards, so the two are
 * found in turn. Undefined when there is neither a price nor any parity forward.
 */
export function implyCarriedForwards(
  expiries: ListedExpiry[],
  price: number | undefined,
  { exercise }: OptionSpec,
): CarriedForwards | undefined {
  // In a chain of calls alone, a few deep and wide ones would otherwise outvote the ETP's price.
  const isMute = price !== undefined && !expiries.some(({ rows }) => rows.some(isPaired));
  const carriedTo = ({ discount }: ListedExpiry): number | undefined => price && price / discount;
  const quoted = expiries.map((listed) =>
    isMute ? undefined : impliedForward(listed, { carried: carriedTo(listed) }),
  );
  const raw = withoutStrays(expiries, quoted, price);
  if (raw.every((parity) => parity === undefined)) {
    if (price === undefined) return undefined;
    const spot = exercise === 'american' ? exercisableSpot(expiries, price) : price;
    return { spot, forwards: expiries.map(({ discount }) => spot / discount), hasParity: false };
  }

  if (exercise === 'european') return indexForwards(expiries, quoted, price);

  let current = smoothForwards(expiries, raw, price);
  const central = expiries.map((listed, i) => nearTheMoney(listed, current.forwards[i]));
  const parityAt = ({ spot, forwards }: CarriedForwards): ParityCurve =>
    central.map((listed, i) => {
      const gap = (row: StrikeRow): number => premiumGap(listed, row, spot, forwards[i]);
      const european =
        raw[i] && impliedForward(listed, { premiumGap: gap, carried: carriedTo(listed) });
      // The strikes near the money may all be wide where others are tight.
      return european && (european.strikes > 0 || raw[i]?.strikes === 0) ? european : raw[i];
    });
  // A wide bound that lowers a forward raises the calls' premiums, which lowers the bound again.
  // So beside tight expiries, wide ones speak once and last.
  const { hasParity } = current;
  let parity = raw;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const { forwards } = current;
    parity = parityAt(current);
    const heard = hasParity ? parity.map((point) => (point?.strikes ? point : undefined)) : parity;
    current = smoothForwards(expiries, heard, price);
    const moves = current.forwards.map((forward, i) => Math.abs(forward / forwards[i] - 1));
    if (Math.max(...moves) < FORWARD_TOLERANCE) break;
  }
  return hasParity ? smoothForwards(expiries, parity, price) : current;
}

/**
 * An expiry whose quotes are all of another moment has no say in the index's level or in the other
 * forwards. It keeps the forward that its quotes sit on, unless no carry at all could give that.
 */
function indexForwards(
  expiries: ListedExpiry[],
  quoted: ParityCurve,
  price?: number,
): CarriedForwards {
  const apart = offMedianCarry(expiries, quoted);
  const steady = withoutStrays(
    expiries,
    quoted.map((point, i) => (apart.includes(i) ? undefined : point)),
    price,
  );
  const carried = smoothForwards(expiries, withoutLoners(expiries, steady, price), price);
  const possible = withoutStrays(expiries, quoted, price);
  for (const i of apart) carried.forwards[i] = possible[i]?.forward ?? carried.forwards[i];
  return carried;
}

/** The places of the forwards that rest on many strikes, yet lie off the repeated-median line of those. */
function offMedianCarry(expiries: ListedExpiry[], parity: ParityCurve): number[] {
  const points = parity.flatMap((point, place) => {
    if (!point || point.strikes < SURE_STRIKES) return [];
    const { t, discount } = expiries[place];
    return { place, t, level: Math.log(discount * point.forward) };
  });
  if (points.length < FEWEST_TO_OUTVOTE) return [];
  const slope = median(
    points.map((a) =>
      median(points.flatMap((b) => (a === b ? [] : (a.level - b.level) / (a.t - b.t)))),
    ),
  );
  const start = median(points.map(({ t, level }) => level - slope * t));
  return points.flatMap(({ place, t, level }) =>
    Math.abs(level - start - slope * t) > CARRY_LEEWAY.gap + CARRY_LEEWAY.yearly * t ? place : [],
  );
}

/**
 * An index's carry is all but certain. So a forward that rests on a strike or two is stale if it lies
 * off the carry of the expiries that rest on many.
 */
function withoutLoners(expiries: ListedExpiry[], parity: ParityCurve, price?: number): ParityCurve {
  const sure = parity.map((point) => (point && point.strikes >= SURE_STRIKES ? point : undefined));
  const times = expiries.flatMap(({ t }, i) => (sure[i] ? t : []));
  if (times.length < 2) return parity;
  const { forwards } = smoothForwards(expiries, sure, price);
  return parity.map((point, i) => {
    const distance = Math.min(...times.map((t) => Math.abs(t - expiries[i].t)));
    const leeway = Math.exp(CARRY_LEEWAY.gap + CARRY_LEEWAY.yearly * distance);
    const isOnCarry =
      point && point.bid <= forwards[i] * leeway && point.ask >= forwards[i] / leeway;
    return sure[i] ?? (isOnCarry ? point : undefined);
  });
}

function isPaired({ call, put }: StrikeRow): boolean {
  return call?.ask !== undefined && put?.ask !== undefined;
}

/**
 * With no parity, a price that lags shows only in options offered below their exercise value.
 * Of those that a lag can explain, the second cheapest places the ETP, since one alone may be wrong.
 */
function exercisableSpot(expiries: ListedExpiry[], price: number): number {
  const spots = expiries
    .flatMap(({ rows }) => rows.flatMap(({ call, put }) => call ?? put ?? []))
    .flatMap(({ strike, right, bid, ask }) => {
      if (bid === undefined || ask === undefined) return [];
      const spot = strike + ((right === 'C' ? 1 : -1) * (bid + ask)) / 2;
      const isCheap = ask < intrinsicValue(price, strike, right);
      return isCheap && Math.abs(spot / price - 1) < MAX_LAG ? spot : [];
    })
    .sort((a, b) => Math.abs(b - price) - Math.abs(a - price));
  return spots.at(1) ?? price;
}

function nearTheMoney(listed: ListedExpiry, forward: number): ListedExpiry {
  const rows = listed.rows
    .filter(isPaired)
    .sort((a, b) => Math.abs(a.strike - forward) - Math.abs(b.strike - forward));
  return rows.length === 0 ? listed : { ...listed, rows: rows.slice(0, PARITY_STRIKES) };
}

function premiumGap(listed: ListedExpiry, row: StrikeRow, spot: number, forward: number): number {
  const { t, discount } = listed;
  const { strike } = row;
  const outOfTheMoney = strike < forward ? row.put : row.call;
  const vol = outOfTheMoney ? midVol(outOfTheMoney, listed, forward) : 0;
  const call = earlyExercisePremium({ spot, forward, strike, t, vol, right: 'C', discount });
  return call - earlyExercisePremium({ spot, forward, strike, t, vol, right: 'P', discount });
}

/** Near enough to value early exercise with. Zero where the mid has no time value. */
export function midVol(
  quote: OptionQuote,
  { t, discount }: ListedExpiry,
  forward: number,
  premium = 0,
): number {
  const { strike, right } = quote;
  const price = (isTwoSided(quote) ? quote.bid + quote.ask : (quote.ask ?? 0)) / 2 - premium;
  return blackImpliedVol({ price, forward, strike, t, right, discount }).vol ?? 0;
}

import { isTwoSided, type OptionQuote } from '@vixd/market';
import { blackImpliedVol } from '@vixd/numerics';
import { earlyExercisePremium } from './american.ts';
import { smoothForwards, withoutStrays, type NoteForwards } from './carry-curve.ts';
import type { ListedExpiry, StrikeRow } from './listed-expiry.ts';
import { impliedForward } from './parity.ts';

/** Strikes further from the forward add nothing to parity but their early exercise. */
const PARITY_STRIKES = 10;
const FORWARD_TOLERANCE = 5e-4;
const MAX_PASSES = 6;

/**
 * Parity holds for European prices only, and the premiums depend on the forwards, so the two are
 * found in turn. Undefined when there is neither a price nor any parity forward.
 */
export function implyNoteForwards(
  expiries: ListedExpiry[],
  price: number | undefined,
  rate: number,
): NoteForwards | undefined {
  const quoted = expiries.map((listed) => impliedForward(listed));
  const raw = withoutStrays(expiries, quoted, price);
  if (raw.every((parity) => parity === undefined)) {
    if (price === undefined) return undefined;
    return { spot: price, forwards: expiries.map(({ discount }) => price / discount) };
  }

  let current = smoothForwards(expiries, raw, price, rate);
  const central = expiries.map((listed, i) => nearTheMoney(listed, current.forwards[i]));
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const { spot, forwards } = current;
    const parity = central.map((listed, i) => {
      const gap = (row: StrikeRow): number => premiumGap(listed, row, spot, forwards[i]);
      return raw[i] && (impliedForward(listed, gap) ?? raw[i]);
    });
    current = smoothForwards(expiries, parity, price, rate);
    const moves = current.forwards.map((forward, i) => Math.abs(forward / forwards[i] - 1));
    if (Math.max(...moves) < FORWARD_TOLERANCE) break;
  }
  return current;
}

function nearTheMoney(listed: ListedExpiry, forward: number): ListedExpiry {
  const rows = listed.rows
    .filter(({ call, put }) => call?.ask !== undefined && put?.ask !== undefined)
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

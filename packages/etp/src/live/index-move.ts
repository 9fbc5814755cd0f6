import { type IsoDate } from '@vixd/market';
import type { IndexClose } from './index-close.ts';
import { priceLeg, type LegPrice, type LiveMarket } from './leg-prices.ts';

/** An index return beyond this is flagged. It is still published: such days are real. */
const JUMP = 0.4;

/** An index at one tick. The products on it share this. */
export interface IndexMove {
  /** In the order of the atClose's legs. */
  prices: (LegPrice | undefined)[];
  /** Null if a price is missing, now or at the last close. */
  excessReturn: number | null;
  /** The returns at the bids and at the asks. */
  sides: { bid: number; ask: number } | null;
  /** The next close's basket at today's prices. */
  nextLevel: number | null;
  /** The share of its level that a day's roll costs the index. */
  dailyRollCost: number | null;
  reasons: string[];
  notes: string[];
}

export function moveOf(index: IndexClose, market: LiveMarket): IndexMove {
  const { legs, level, nextBasket } = index;
  const priceOf = (expiry: IsoDate): number | undefined => priceLeg(expiry, index, market)?.price;
  const prices = legs.map(({ expiry }) => priceLeg(expiry, index, market));
  const returnAt = (side: 'price' | 'bid' | 'ask'): number | null => {
    const sum = weightedSum(legs, (_, position) => prices[position]?.[side]);
    return sum === null || level === null ? null : sum / level - 1;
  };
  const [excessReturn, bid, ask] = [returnAt('price'), returnAt('bid'), returnAt('ask')];
  const nextLevel = weightedSum(nextBasket.legs, priceOf);
  const { roll } = nextBasket;
  const [from, to] = [priceOf(roll.from), priceOf(roll.to)];
  const canRoll = from !== undefined && to !== undefined && nextLevel !== null;
  const move: IndexMove = {
    prices,
    excessReturn,
    sides: bid === null || ask === null ? null : { bid, ask },
    nextLevel,
    dailyRollCost: canRoll ? (roll.dailyShare * (to - from)) / nextLevel : null,
    reasons: [],
    notes: [],
  };
  explain(move, index);
  return move;
}

function weightedSum(
  legs: readonly { expiry: IsoDate; weight: number }[],
  priceOf: (expiry: IsoDate, position: number) => number | undefined,
): number | null {
  let sum = 0;
  for (let position = 0; position < legs.length; position++) {
    const price = priceOf(legs[position].expiry, position);
    if (price === undefined) return null;
    sum += legs[position].weight * price;
  }
  return sum;
}

function explain(move: IndexMove, index: IndexClose): void {
  const { prices, excessReturn, reasons, notes } = move;
  index.legs.forEach(({ expiry }, position) => {
    const leg = prices[position];
    if (!leg) {
      reasons.push(`The VX ${expiry} future has no price, and no options imply one.`);
    } else if (leg.source === 'parity') {
      notes.push(`The options' put-call parity forward stands in for the VX ${expiry} future.`);
    } else if (leg.source === 'close') {
      notes.push(`The VX ${expiry} future has no quote since its close, so that price stands.`);
    }
  });
  if (excessReturn === null) return;
  if (Math.abs(excessReturn) > JUMP) {
    reasons.push(`The index has jumped over ${100 * JUMP}% since the close: check the futures.`);
  }
  if (move.nextLevel === null) {
    const { to } = index.nextBasket.roll;
    notes.push(`The roll cost and the rebalancing trades need a price for the VX ${to} future.`);
  }
}

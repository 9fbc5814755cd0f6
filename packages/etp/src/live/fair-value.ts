import type { Distance, Etp } from '@vixd/records';
import { TRADING_DAYS_A_YEAR } from '../index-history.ts';
import { accelerates, feeFactor, growth } from '../terms.ts';
import type { ProductClose } from './product-close.ts';
import type { IndexMove } from './index-move.ts';
import { rebalanceOf } from './rebalance.ts';

export type FairValue = Pick<
  Etp,
  | 'fairValue'
  | 'effectiveLeverage'
  | 'band'
  | 'holdings'
  | 'rollCost'
  | 'rebalance'
  | 'distance'
  | 'accelerated'
>;

/** The issuer's intraday value, and what follows from it. A figure that lacks an input is null. */
export function fairValueOf(atClose: ProductClose, move: IndexMove): FairValue {
  const { product, index, previousClose, leverage } = atClose;
  const { level } = index;
  const { excessReturn, sides, nextLevel, dailyRollCost } = move;
  const dayGrowth = excessReturn === null ? null : growthAt(atClose, excessReturn);
  const isValued = previousClose !== null && dayGrowth !== null && level !== null;
  const fairValue = isValued ? previousClose * dayGrowth : null;
  const held = isValued ? (leverage * previousClose) / level : null;
  const due =
    fairValue === null || !nextLevel ? null : (atClose.nextLeverage * fairValue) / nextLevel;
  const delta = held && (fairValue ? held * feeFactor(product, atClose.feeDays) : 0);
  const daily = dailyRollCost && leverage * dailyRollCost;
  return {
    fairValue,
    effectiveLeverage: excessReturn === null ? leverage : leverageAt(atClose, excessReturn),
    band: isValued && sides ? bandOf(atClose, previousClose, sides) : null,
    holdings: index.legs.map(({ expiry, weight, previousClose }, position) => ({
      expiry,
      weight,
      price: move.prices[position]?.price ?? null,
      source: move.prices[position]?.source ?? null,
      previousClose,
      delta: delta && weight * delta,
    })),
    rollCost: daily === null ? null : { daily, annual: TRADING_DAYS_A_YEAR * daily },
    rebalance: held === null || due === null ? null : rebalanceOf(atClose, { held, due }),
    distance: excessReturn === null ? null : distanceOf(atClose, excessReturn),
    accelerated: atClose.wasAccelerated || (dayGrowth !== null && accelerates(product, dayGrowth)),
  };
}

function growthAt(
  { product, index, interest, feeDays }: ProductClose,
  excessReturn: number,
): number {
  return growth(product, index.nextCloseDate, { excessReturn, interest, feeDays });
}

/** The futures are reset only at the close, so leverage drifts as the index moves. */
function leverageAt(atClose: ProductClose, excessReturn: number): number {
  const dayGrowth = growthAt(atClose, excessReturn);
  const exposure =
    atClose.leverage * (1 + excessReturn) * feeFactor(atClose.product, atClose.feeDays);
  return dayGrowth === 0 ? 0 : exposure / dayGrowth;
}

function bandOf(
  atClose: ProductClose,
  previousClose: number,
  sides: { bid: number; ask: number },
): Etp['band'] {
  const atBids = previousClose * growthAt(atClose, sides.bid);
  const atAsks = previousClose * growthAt(atClose, sides.ask);
  const width = 1 + atClose.carryError;
  return { low: Math.min(atBids, atAsks) / width, high: Math.max(atBids, atAsks) * width };
}

function distanceOf(atClose: ProductClose, excessReturn: number): Distance | null {
  const { product, leverage, interest, feeDays } = atClose;
  const { accelerationLevel } = product;
  if (leverage === 1 && accelerationLevel === undefined) return null;
  const earned = product.interestShare * interest;
  const moveTo = (target: number): number | null => {
    if (growthAt(atClose, excessReturn) <= target) return 0;
    const fromClose = (target / feeFactor(product, feeDays) - 1 - earned) / leverage;
    return fromClose <= -1 ? null : (1 + fromClose) / (1 + excessReturn) - 1;
  };
  return {
    toZero: moveTo(0),
    toAcceleration: accelerationLevel === undefined ? null : moveTo(accelerationLevel),
  };
}

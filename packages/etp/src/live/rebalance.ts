import type { Rebalance } from '@vixd/records';
import type { ProductClose } from './product-close.ts';

const VX_MULTIPLIER = 1000;

export interface Exposure {
  /** Dollars a share per point of the basket held, and of the one due at the next close. */
  held: number;
  due: number;
}

/** The roll and the reset of leverage together: the next close's contracts less those held. */
export function rebalanceOf(
  { index, sharesOutstanding }: ProductClose,
  exposure: Exposure,
): Rebalance {
  const changes = index.legs.map(({ expiry, weight }) => ({
    expiry,
    perShare: -weight * exposure.held,
  }));
  for (const { expiry, weight } of index.nextBasket.legs) {
    const change = changes.find((held) => held.expiry === expiry);
    if (change) change.perShare += weight * exposure.due;
    else changes.push({ expiry, perShare: weight * exposure.due });
  }
  const trades = changes.map(({ expiry, perShare }) => ({
    expiry,
    contractsPerMillionShares: (1e6 * perShare) / VX_MULTIPLIER,
    contracts: sharesOutstanding && (sharesOutstanding * perShare) / VX_MULTIPLIER,
  }));
  return { date: index.nextCloseDate, sharesOutstanding, trades };
}

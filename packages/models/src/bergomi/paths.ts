import type { EtpRequest } from '../model.ts';
import { TwoFactorPaths, type FactorFuture } from '../two-factor-paths.ts';
import type { Future } from '../vix-market.ts';
import type { TwoFactors } from './factors.ts';
import { futurePricer } from './quadrature.ts';
import type { Settlement } from './settlement.ts';

/** A future's price is `level` times the mean of its settlement. */
export interface ScaledSettlement {
  settlement: Settlement;
  level: number;
}

export class FactorPaths extends TwoFactorPaths {
  constructor(
    factors: TwoFactors,
    settlementOf: (future: Future) => ScaledSettlement,
    request: Pick<EtpRequest, 'paths' | 'seed'>,
  ) {
    const futureAt = (future: Future, at: number): FactorFuture => {
      const { settlement, level } = settlementOf(future);
      const pricer = futurePricer(settlement, at);
      return { direction: settlement.direction, priceAt: (mean) => level * pricer(mean) };
    };
    super(factors, futureAt, request);
  }
}

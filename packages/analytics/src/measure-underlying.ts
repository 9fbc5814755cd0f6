import type { FittedSmile } from '@vixd/local-vol';
import { clockOf, optionSpec, type Calendar, type Snapshot } from '@vixd/market';
import type { Arbitrage, EventMove, SmileMeasures } from '@vixd/records';
import type { RevertingMarket } from './arbitrage/calendars.ts';
import { byMerit, findArbitrages } from './arbitrage/find-arbitrages.ts';
import { measureEventMoves } from './event-moves.ts';
import { measureSmile } from './smile-measures.ts';

export const MOST_ARBITRAGES = 50;

/** What is measured of one underlying alone. Plain data, so it crosses threads. */
export interface UnderlyingMeasures {
  smiles: SmileMeasures[];
  eventMoves: EventMove[];
  /** The best of them. */
  arbitrages: Arbitrage[];
  arbitrageCount: number;
}

export function measureUnderlying(
  symbol: string,
  smiles: readonly FittedSmile[],
  market: { snapshot: Snapshot; calendar: Calendar; dynamics?: RevertingMarket },
): UnderlyingMeasures {
  const { snapshot, calendar, dynamics } = market;
  const spec = optionSpec(symbol);
  const arbitrages = findArbitrages(snapshot, spec, dynamics).sort(byMerit);
  const slices = spec.forward === 'carry' ? smiles.map(({ slice }) => slice) : [];
  const moment = { marketTime: snapshot.marketTime, clock: clockOf(calendar, spec.complex) };
  return {
    smiles: smiles.map((smile) => measureSmile(smile, spec)),
    eventMoves: measureEventMoves(symbol, slices, moment),
    arbitrages: arbitrages.slice(0, MOST_ARBITRAGES),
    arbitrageCount: arbitrages.length,
  };
}

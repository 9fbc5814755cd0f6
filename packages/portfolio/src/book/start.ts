import { SPX_OPTIONS, VX_FUTURE } from '@vixd/market';
import type { MarketState, Start } from '../market/market-state.ts';
import { isEquity, productOf, type Instrument } from '../positions/instrument.ts';

/** Where a contract's profit starts in a day's opening market: where its underlying's does. */
export function startOf(instrument: Instrument, { starts = {}, time }: MarketState): Start {
  const ofFutures = starts[VX_FUTURE.symbol] as Start | undefined;
  const product = productOf(instrument);
  const ofProduct = product === undefined ? undefined : starts[product];
  // With no quote of their own, ES and SPY are priced from the index.
  const ofIndex = isEquity(instrument) ? starts[SPX_OPTIONS.symbol] : undefined;
  return ofProduct ?? ofIndex ?? ofFutures ?? { since: time, fromClose: true };
}

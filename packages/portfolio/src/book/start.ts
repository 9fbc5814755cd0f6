import { optionSpec, VX_FUTURE } from '@vixd/market';
import type { MarketState, Start } from '../market/market-state.ts';
import type { Instrument } from '../positions/instrument.ts';

/** Where a contract's profit starts in a day's opening market: where its underlying's does. */
export function startOf(instrument: Instrument, { starts = {}, time }: MarketState): Start {
  const ofFutures = starts[VX_FUTURE.symbol] as Start | undefined;
  const ofProduct = restsOnFuture(instrument) ? undefined : starts[productOf(instrument)];
  return ofProduct ?? ofFutures ?? { since: time, fromClose: true };
}

export function restsOnFuture(instrument: Instrument): boolean {
  if (instrument.kind === 'future' || instrument.kind === 'share') {
    return instrument.kind === 'future';
  }
  return optionSpec(instrument.symbol).forward === 'future';
}

function productOf(instrument: Instrument): string {
  return 'symbol' in instrument ? instrument.symbol : '';
}

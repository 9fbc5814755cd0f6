import type { Assessed, RecordSet, Risk } from '@vixd/records';
import type { MarketState } from '../market/market-state.ts';
import { Market } from '../market/market.ts';
import type { PositionBook } from '../positions/position.ts';
import { Valuer } from '../pricing/valuer.ts';
import { runSlowCycle, type SlowSetup } from '../stress/slow-cycle.ts';
import { assessBook } from './assess.ts';
import { updateBaseline } from './baseline.ts';

/**
 * Both cycles in one go. With no earlier market to remember, the day's profit starts only from
 * previous closes and positions' own prices.
 */
export function assessOnce(
  books: readonly PositionBook[],
  { records, state, ...setup }: SlowSetup & { records: RecordSet; state: MarketState },
): Assessed<Risk>[] {
  const { config, calendar } = setup;
  const baseline = updateBaseline({ now: state, calendar });
  const start = baseline.fromClose ? baseline.state : undefined;
  const slow = runSlowCycle({ books, state, opening: start, slv: records.slv }, setup);
  const valuer = new Valuer(new Market(state, config), slow.estimates);
  const opening = start && new Valuer(new Market(start, config), slow.openingEstimates);
  return books.map((book, index) =>
    assessBook(book, { records, valuer, opening, stress: slow.stress[index], config }),
  );
}

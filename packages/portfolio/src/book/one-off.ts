import type { Assessed, RecordSet, Risk } from '@vixd/records';
import { updateBaseline, type Baseline } from '../day/baseline.ts';
import type { MarketState } from '../market/market-state.ts';
import { Market } from '../market/market.ts';
import { modelRiskIfWanted, type ModelRiskInputs } from '../model-risk/measure.ts';
import { instrumentsOf } from '../positions/contracts.ts';
import type { PositionBook } from '../positions/position.ts';
import { pathModelName } from '../pricing/joint-model.ts';
import { Valuer } from '../pricing/valuer.ts';
import { runSlowCycle, type SlowSetup } from '../stress/slow-cycle.ts';
import { assessBook } from './assess.ts';

export interface OneOffInputs extends SlowSetup, Partial<Pick<ModelRiskInputs, 'models'>> {
  records: RecordSet;
  state: MarketState;
  /** By default, the day starts from the previous closes that this market gives. */
  baseline?: Baseline;
  /** All of the desk's books, when only some are assessed. */
  allBooks?: readonly PositionBook[];
}

/** Both cycles in one go. */
export function assessOnce(books: readonly PositionBook[], inputs: OneOffInputs): Assessed<Risk>[] {
  const { records, state, baseline, allBooks = books, ...setup } = inputs;
  const { config, calendar } = setup;
  const { state: start, tradeDate } = baseline ?? updateBaseline({ now: state, calendar });
  const slow = runSlowCycle(
    { books, state, opening: start, slv: records[pathModelName(records)] },
    setup,
  );
  const valuer = new Valuer(new Market(state, config, setup), slow.estimates);
  const opening = new Valuer(new Market(start, config, setup), slow.openingEstimates);
  const modelRisk = modelRiskIfWanted(instrumentsOf(books), inputs);
  const shared = {
    modelRisk,
    books: allBooks,
    records,
    calendar,
    tradeDate,
    valuer,
    opening,
    config,
  };
  return books.map((book, index) => assessBook(book, { ...shared, stress: slow.stress[index] }));
}

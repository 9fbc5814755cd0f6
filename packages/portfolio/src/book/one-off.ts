import type { IsoDate } from '@vixd/market';
import type { Assessed, RecordSet, Risk } from '@vixd/records';
import { updateBaseline, type Baseline } from '../day/baseline.ts';
import type { MarketState } from '../market/market-state.ts';
import { Market } from '../market/market.ts';
import { modelRiskIfWanted, type ModelRiskInputs } from '../model-risk/measure.ts';
import { instrumentsOf } from '../positions/contracts.ts';
import type { Position, PositionBook } from '../positions/position.ts';
import { pathModelName } from '../pricing/joint-model.ts';
import { Valuer } from '../pricing/valuer.ts';
import { runSlowCycle, type BookStress, type SlowSetup } from '../stress/slow-cycle.ts';
import { assessBook } from './assess.ts';
import { measureSensitivities } from './sensitivities.ts';

export interface OneOffInputs extends SlowSetup, Partial<Pick<ModelRiskInputs, 'models'>> {
  records: RecordSet;
  state: MarketState;
  /** By default, the day starts from the previous closes that this market gives. */
  baseline?: Baseline;
  /** All of the desk's books, when only some are assessed. */
  allBooks?: readonly PositionBook[];
  /** Is given the slow figures in the order of the books, for a caller that would work them out again. */
  onStress?: (stress: BookStress[]) => void;
}

/** Both cycles in one go. */
export function assessOnce(books: readonly PositionBook[], inputs: OneOffInputs): Assessed<Risk>[] {
  const { records, config, calendar, allBooks = books } = inputs;
  const { stress, ...valued } = valueOnce(books, inputs);
  inputs.onStress?.(stress);
  const modelRisk = modelRiskIfWanted(instrumentsOf(books), inputs);
  const shared = { ...valued, modelRisk, books: allBooks, records, calendar, config };
  return books.map((book, index) => assessBook(book, { ...shared, stress: stress[index] }));
}

/**
 * The rows as trades that are done now. One with no price would bring the day's move so far as its
 * profit, so it takes its mark. One that has expired cannot be done.
 */
export function tradedNow(trades: readonly PositionBook[], inputs: OneOffInputs): PositionBook[] {
  const valued = valueOnce(trades, inputs, true);
  return trades.map((book) => {
    const rows = measureSensitivities(book.positions, valued).positions;
    const positions = book.positions.map((trade, index): Position => {
      const { price, start, expired } = rows[index];
      if (price === null) return trade;
      if (expired) return { ...trade, instrument: { reason: 'it has expired, and cannot trade' } };
      return trade.price === undefined && start !== null ? { ...trade, price } : trade;
    });
    return { ...book, positions };
  });
}

function valueOnce(
  books: readonly PositionBook[],
  { records, state, baseline, ...setup }: OneOffInputs,
  pricesOnly = false,
): { valuer: Valuer; opening: Valuer; stress: BookStress[]; tradeDate: IsoDate } {
  const { config, calendar } = setup;
  const { state: start, tradeDate } = baseline ?? updateBaseline({ now: state, calendar });
  const slv = records[pathModelName(records)];
  const slow = runSlowCycle({ books, state, opening: start, slv, pricesOnly }, setup);
  const valuer = new Valuer(new Market(state, config, setup), slow.estimates);
  const opening = new Valuer(new Market(start, config, setup), slow.openingEstimates);
  return { valuer, opening, stress: slow.stress, tradeDate };
}

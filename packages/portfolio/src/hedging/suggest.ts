import {
  markDegraded,
  unavailable,
  verdictIn,
  type Assessed,
  type HedgedRisk,
  type HedgeTrade,
  type HedgeTrades,
  type RecordSet,
  type Verdict,
} from '@vixd/records';
import { inheritVerdicts } from '../book/provenance.ts';
import type { MarketState } from '../market/market-state.ts';
import { Market } from '../market/market.ts';
import type { Shock } from '../market/shock.ts';
import { instrumentsOf } from '../positions/contracts.ts';
import { isEquity, isPathProduct } from '../positions/instrument.ts';
import { totalOf, type PositionBook } from '../positions/position.ts';
import { JointModel, pathModelName } from '../pricing/joint-model.ts';
import { pathPricerOf } from '../pricing/path-pricer.ts';
import { COARSE } from '../pricing/resolution.ts';
import { NO_SAMPLE, sampleDays } from '../stress/day-sample.ts';
import { Revaluation } from '../stress/revaluation.ts';
import { runScenarios } from '../stress/scenarios.ts';
import type { SlowSetup } from '../stress/slow-cycle.ts';
import { tailOf, valueAtRiskOf } from '../stress/value-at-risk.ts';
import { hedgeCandidates, holding, type Candidate } from './candidates.ts';
import { chooseHedges, deviationOf, hedged, type Outcomes, type Package } from './choose.ts';

export interface HedgeInputs extends SlowSetup {
  records: RecordSet;
  state: MarketState;
  /** Of the book's own figures. Its hedges can be no better. */
  verdict: Verdict;
  /** The book's profits on the days of its value at risk, if they are worked out already. */
  days?: number[];
}

/** Every contract is repriced in full on the days of value at risk, and in every scenario. */
export function suggestHedges(book: PositionBook, inputs: HedgeInputs): Assessed<HedgeTrades> {
  const { records, state, config } = inputs;
  const verdict = verdictIn(inputs.verdict);
  const market = new Market(state, config, inputs);
  const { candidates, notes: passedOver } = hedgeCandidates(book, records, market);
  const none = { book: book.name, trades: [], cost: 0, candidates: candidates.length };
  const lacking = (reason: string): Assessed<HedgeTrades> => ({
    ...{ ...none, before: null, after: null },
    ...unavailable(reason, ...verdict.reasons),
  });

  const books = [book, ...candidates.map(({ instrument, lot }) => holding(instrument, lot))];
  const joint = new JointModel(records[pathModelName(records)], config);
  const held = instrumentsOf([book]);
  const pricers = held
    .filter(isPathProduct)
    .map((product) => [product.id, pathPricerOf(product, market, joint)] as const);
  const revaluation = new Revaluation(books, market, new Map(pricers));
  const unpriced = revaluation.unpricedIn(book);
  if (unpriced > 0 && unpriced === book.positions.length)
    return lacking('No position has a price.');
  const sample = sampleDays({ ...inputs, market });
  if (sample.shocks.length === 0 || (sample.isSizedByEquity && !held.some(isEquity))) {
    return lacking(NO_SAMPLE);
  }
  const days = inputs.days
    ? [inputs.days, ...new Revaluation(books.slice(1), market).profits(sample.shocks, COARSE)]
    : revaluation.profits(sample.shocks, COARSE);
  const link = { link: sample.equityLink, holdsEquity: [] };
  const [own, ...units] = runScenarios(revaluation, config, link).map(({ grid, named }, place) => ({
    days: days[place],
    scenarios: [...grid.profits.flat(), ...named.map(({ profit }) => profit)],
  }));
  const { confidence } = config.valueAtRisk;
  const offers = units.map((unit, place) => ({
    ...unit,
    cost: tradeOf(candidates[place], 1).cost,
  }));
  const lots = chooseHedges(own, offers, (some) => tailOf(some, confidence).expectedShortfall);
  const trades = [...lots].map(([place, count]) => tradeOf(candidates[place], count));

  // A hedge can leave a book with just the risk that the sample cannot show, which must be said.
  const profits = (shocks: readonly Shock[]): number[][] => {
    const all = shocks === sample.shocks ? days : revaluation.profits(shocks, COARSE);
    const [first, ...rest] = all.map((some) => ({ days: some, scenarios: [] }));
    return [first.days, hedged('days', first, rest, lots)];
  };
  const whole = totalOf([book, ...[...lots.keys()].map((place) => books[place + 1])]);
  const tails = valueAtRiskOf([book, whole], { profits }, { ...inputs, market }, sample);
  const doubts = tails.flatMap(({ reasons }) => reasons);
  if (unpriced > 0) {
    doubts.unshift(
      `These hedges leave out ${unpriced} of the positions, for want of a price, so they may add to the book's real risk.`,
    );
  }
  const notes = [
    ...(trades.length === 0 ? [whyNone(own, candidates, unpriced)] : []),
    ...passedOver,
    ...tails[1].notes.filter((note) => !tails[0].notes.includes(note)),
  ];
  return {
    ...none,
    trades,
    cost: trades.reduce((sum, { cost }) => sum + cost, 0),
    before: riskOf(own, offers, new Map(), confidence),
    after: riskOf(own, offers, lots, confidence),
    ...inheritVerdicts(markDegraded({ ...verdict, notes }, ...doubts), whole, records),
  };
}

function tradeOf({ instrument, lot, bid, ask }: Candidate, lots: number): HedgeTrade {
  const { id: symbol, description, multiplier } = instrument;
  const quantity = lots * lot;
  const cost = (Math.abs(quantity) * multiplier * (ask - bid)) / 2;
  return { symbol, description, quantity, price: quantity > 0 ? ask : bid, cost };
}

function riskOf(
  book: Outcomes,
  offers: readonly Outcomes[],
  lots: Package,
  confidence: number,
): HedgedRisk {
  const days = hedged('days', book, offers, lots);
  const { loss, expectedShortfall } = tailOf(days, confidence);
  const worstScenario = Math.min(...hedged('scenarios', book, offers, lots));
  return { deviation: deviationOf(days), valueAtRisk: loss, expectedShortfall, worstScenario };
}

function whyNone(book: Outcomes, candidates: readonly Candidate[], unpriced: number): string {
  if (book.days.every((profit) => profit === 0)) {
    return unpriced > 0
      ? "The positions that have a price are flat, and the others' risk is unknown."
      : 'The book has no risk to hedge.';
  }
  return candidates.length === 0
    ? 'No hedge has a fresh, tight and two-sided quote.'
    : 'No whole lot cuts the risk by enough to pay for its spread without deepening the worst losses.';
}

import { isoTime, type Calendar } from '@vixd/market';
import type { EquityLink, Scenarios } from '@vixd/records';
import type { RiskConfig } from '../config.ts';
import type { DeskTerms } from '../market/desk-terms.ts';
import type { MarketState } from '../market/market-state.ts';
import { Market } from '../market/market.ts';
import { instrumentsOf } from '../positions/contracts.ts';
import { isEquity, isPathProduct } from '../positions/instrument.ts';
import type { PositionBook } from '../positions/position.ts';
import { JointModel, type PathModel } from '../pricing/joint-model.ts';
import { pathPricerOf } from '../pricing/path-pricer.ts';
import type { PathPricer } from '../pricing/path-price.ts';
import { pathRisk } from '../pricing/path-risk.ts';
import type { Estimates } from '../pricing/valuer.ts';
import { sampleDays } from './day-sample.ts';
import type { History } from './history.ts';
import { Revaluation } from './revaluation.ts';
import { runScenarios } from './scenarios.ts';
import { valueAtRiskOf, type BookTail } from './value-at-risk.ts';

/** What changes from one cycle to the next. Plain data, so it crosses threads. */
export interface SlowInputs {
  books: readonly PositionBook[];
  state: MarketState;
  /** The market at the start of the day. */
  opening?: MarketState;
  slv?: PathModel;
  /** Leaves out scenarios and value at risk, so that a new position has its price sooner. */
  pricesOnly?: boolean;
}

export interface SlowSetup extends DeskTerms {
  config: RiskConfig;
  calendar: Calendar;
  history?: History;
}

export interface BookStress extends BookTail {
  scenarios: Scenarios;
  equityLink: EquityLink;
  /** Positions that these figures leave out. */
  unpriced: number;
}

export interface SlowFigures {
  estimates: Estimates;
  openingEstimates: Estimates;
  /** In the order of the books. */
  stress: BookStress[];
}

/** All that takes too long to follow every fit: path products, scenarios and value at risk. */
export function runSlowCycle(inputs: SlowInputs, setup: SlowSetup): SlowFigures {
  const { config } = setup;
  const market = new Market(inputs.state, config, setup);
  const joint = new JointModel(inputs.slv, { paths: config.paths, seed: config.seed });
  const priced = instrumentsOf(inputs.books)
    .filter(isPathProduct)
    .map((product) => ({ product, pricer: pathPricerOf(product, market, joint) }));
  const estimatesIn = (then: Market): Estimates =>
    new Map(priced.map(({ product, pricer }) => [product.id, pathRisk(product, pricer, then)]));
  const pricers = new Map(priced.map(({ product, pricer }) => [product.id, pricer]));
  const { opening } = inputs;
  return {
    estimates: estimatesIn(market),
    openingEstimates: opening ? estimatesIn(new Market(opening, config, setup)) : new Map(),
    stress: inputs.pricesOnly ? [] : stressOf(inputs.books, { market, pricers }, setup),
  };
}

function stressOf(
  books: readonly PositionBook[],
  { market, pricers }: { market: Market; pricers: Map<string, PathPricer> },
  setup: SlowSetup,
): BookStress[] {
  const revaluation = new Revaluation(books, market, pricers);
  const asOf = isoTime(market.time);
  const inputs = { market, ...setup };
  const sample = sampleDays(inputs);
  const tails = valueAtRiskOf(books, revaluation, inputs, sample);
  const link = sample.equityLink;
  const holdsEquity = books.map((book) => instrumentsOf([book]).some(isEquity));
  return runScenarios(revaluation, setup.config, { link, holdsEquity }).map((scenarios, book) => ({
    equityLink: link,
    scenarios: { asOf, ...scenarios },
    unpriced: revaluation.unpricedIn(books[book]),
    ...tails[book],
  }));
}

export { assessBook } from './book/assess.ts';
export { assessOnce, tradedNow } from './book/one-off.ts';
export { priceProduct } from './book/product-price.ts';
export { inheritVerdicts } from './book/provenance.ts';
export { measureSensitivities } from './book/sensitivities.ts';
export { placeTrades, withTrades } from './book/trades.ts';
export { riskConfigSchema, type RiskConfig } from './config.ts';
export { baselineSchema, updateBaseline, type Baseline } from './day/baseline.ts';
export { findCheckpoints, type Checkpoint } from './day/checkpoints.ts';
export {
  closedPosition,
  logPositions,
  markClosed,
  positionLogSchema,
  type PositionLog,
} from './day/closed-positions.ts';
export {
  DayFollower,
  rememberedMarket,
  type DayMemory,
  type Observed,
} from './day/day-follower.ts';
export { isBookFigure, isMarketFigure, limitFamilies, limitKey, marketLimits } from './limits.ts';
export { suggestHedges } from './hedging/suggest.ts';
export type { DeskTerms } from './market/desk-terms.ts';
export { Market } from './market/market.ts';
export {
  MARKET_FAMILIES,
  marketStateOf,
  marketStateSchema,
  newestRecord,
  type MarketState,
} from './market/market-state.ts';
export type { SmileView } from './market/shock.ts';
export { instrumentsOf } from './positions/contracts.ts';
export {
  instrumentOf,
  isEquity,
  needsJointModel,
  productOf,
  settlesAt,
  type Instrument,
  type Terms,
} from './positions/instrument.ts';
export {
  DEFAULT_BOOK,
  emptyBook,
  groupPositions,
  inFileOrder,
  isSameName,
  TOTAL_BOOK,
  totalOf,
  type PositionBook,
  type PositionRows,
} from './positions/position.ts';
export { namesJointProduct, parseProduct } from './positions/product-syntax.ts';
export { SAMPLE_BOOK, SAMPLE_LIMITS, sampleRows } from './positions/sample-book.ts';
export { isModelDependent, measureModelRisk, type ModelRisk } from './model-risk/measure.ts';
export { jointExpiries, pathModelName } from './pricing/joint-model.ts';
export { Valuer } from './pricing/valuer.ts';
export { dailyCloses, ratesAt, tightMid, type DailyClose } from './stress/daily-closes.ts';
export { FEWEST_HISTORY_DAYS } from './stress/day-sample.ts';
export { describeSlips, historyOf, type History } from './stress/history.ts';
export { Revaluation } from './stress/revaluation.ts';
export {
  runSlowCycle,
  type BookStress,
  type SlowFigures,
  type SlowInputs,
  type SlowSetup,
} from './stress/slow-cycle.ts';
export { valueAtRiskOf } from './stress/value-at-risk.ts';
export { priceStructure, tradePrices } from './structures/structure-price.ts';
export {
  legsOf,
  MOST_LEGS,
  parseStructure,
  type Structure,
} from './structures/structure-syntax.ts';
export { describeUnmatched, unmatchedLimits } from './unmatched-limits.ts';

export { basketAtClose, type Basket, type Leg } from './basket.ts';
export type { DatedValue } from './carry.ts';
export { TRADING_DAYS_A_YEAR } from './index-history.ts';
export { valueProducts, type ValuationInputs } from './live/value-products.ts';
export {
  REBALANCE_PERIODS,
  runBacktest,
  type Backtest,
  type BacktestInputs,
  type RebalancePeriod,
} from './past/backtest.ts';
export { rebuildCloses, type RebuildInputs, type Rebuilt } from './past/rebuild.ts';
export { etpConfigSchema, findSeries, productTable, type EtpConfig } from './product-table.ts';
export { growth, leverageOn, splitFactor, type Product, type ProductTable } from './terms.ts';

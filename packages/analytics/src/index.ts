export {
  analyticsSettingsSchema,
  measureMarket,
  type AnalyticsSettings,
  type MarketInputs,
} from './measure-market.ts';
export { measureUnderlying, type UnderlyingMeasures } from './measure-underlying.ts';
export { measureFutures } from './futures-measures.ts';
export { skewOf } from './smile-measures.ts';
export { measureVix, measureVvix, type VolatilityIndex } from './volatility-indices.ts';
export { measureForwardVariance } from './forward-variance.ts';
export { measureSwaps } from './swaps.ts';

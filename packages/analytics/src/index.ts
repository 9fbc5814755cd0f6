export {
  analyticsSettingsSchema,
  measureMarket,
  type AnalyticsSettings,
  type MarketInputs,
} from './measure-market.ts';
export { measureUnderlying, type UnderlyingMeasures } from './measure-underlying.ts';
export { measureVix, type VolatilityIndex } from './volatility-indices.ts';

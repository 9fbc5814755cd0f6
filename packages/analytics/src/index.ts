export {
  analyticsSettingsSchema,
  measureMarket,
  type AnalyticsSettings,
  type MarketInputs,
} from './measure-market.ts';

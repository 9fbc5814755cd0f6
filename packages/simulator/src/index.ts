export { REGIMES, type Regime } from './regime.ts';
export { SimulatedMarket, type SimulationOptions } from './simulated-market.ts';

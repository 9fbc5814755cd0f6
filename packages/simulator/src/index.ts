export { DEFAULT_SPX_CONTRACTS, SPX_CONTRACTS } from './equity/spx-board.ts';
export type { TrueSlice } from './quoted-chain.ts';
export { REGIMES, type Regime } from './regime.ts';
export { SimulatedMarket, UNDERLYINGS, type SimulationOptions } from './simulated-market.ts';

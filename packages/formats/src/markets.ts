// Which tickers belong to vixd's markets.
import { INDEX_SYMBOLS, SPX_OPTIONS, SPY_FUND, VX_FUTURE } from '@vixd/market';

/** The exchange-traded products that hold or held VX futures. */
export const VOLATILITY_PRODUCTS = [
  ...['VXX', 'VXZ', 'VIXY', 'VIXM', 'UVXY', 'SVXY', 'UVIX', 'SVIX'],
  ...['XIV', 'ZIV', 'TVIX', 'TVIZ', 'VIIX', 'VIIZ'],
];

/** The underlyings that are taken from a vendor's table, which may hold the whole market. */
export const QUOTED_SYMBOLS = [
  ...['VIX', 'VVIX', SPX_OPTIONS.symbol, VX_FUTURE.symbol],
  ...VOLATILITY_PRODUCTS,
];

/** The tickers that a position may name. An index among them is a mistake, and no other market. */
export const HELD_SYMBOLS = [...INDEX_SYMBOLS, ...VOLATILITY_PRODUCTS, SPY_FUND.symbol];

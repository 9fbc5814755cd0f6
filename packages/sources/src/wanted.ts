import {
  ES_FUTURE,
  INDEX_SYMBOLS,
  InputError,
  listOf,
  OPTION_SPECS,
  SPY_FUND,
  VX_FUTURE,
} from '@vixd/market';
import type { Wanted } from './source.ts';

const FUTURES: string[] = [VX_FUTURE.symbol, ES_FUTURE.symbol];
const KNOWN = [...OPTION_SPECS.map(({ symbol }) => symbol), ...FUTURES, SPY_FUND.symbol];

/** The S&P 500's options outnumber all the rest, so it and its hedges must be asked for. */
const USUAL = [
  ...OPTION_SPECS.filter(({ complex }) => complex === 'volatility').map(({ symbol }) => symbol),
  VX_FUTURE.symbol,
];

/** A ticker brings its own price and its options, unless `optionsOn` leaves those out. */
export function wantedOf(symbols: string[] = USUAL, optionsOn: string[] = symbols): Wanted {
  const unknown = [...new Set([...symbols, ...optionsOn])].filter((name) => !KNOWN.includes(name));
  if (unknown.length > 0) {
    throw new InputError(
      `vixd cannot subscribe to ${listOf(unknown, 'or')}. It knows ${listOf(KNOWN)}.`,
    );
  }
  const chosen = KNOWN.filter((symbol) => symbols.includes(symbol));
  const indices = chosen.filter((symbol) => INDEX_SYMBOLS.includes(symbol));
  const futures = chosen.filter((symbol) => FUTURES.includes(symbol));
  return {
    indices,
    futures,
    etps: chosen.filter((symbol) => !indices.includes(symbol) && !futures.includes(symbol)),
    options: OPTION_SPECS.filter(
      ({ symbol }) => chosen.includes(symbol) && optionsOn.includes(symbol),
    ),
  };
}

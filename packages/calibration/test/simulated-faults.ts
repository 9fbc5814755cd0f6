import { instrumentId, isMarketQuote, markPrice, MINUTE_MS, type Quote } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { at, calendar } from './setup.ts';

export const OPEN = at('2025-06-10 10:00');
export const [JUNE, JULY, AUGUST] = ['2025-06-18', '2025-07-16', '2025-08-20'];

/** A simulated market's whole state at some minutes after ten, which is the truth that faults hide. */
export function simulate(minutes: number[], { seed = 8, regime = 'calm', start = OPEN } = {}) {
  const market = new SimulatedMarket({ seed, regime, start, calendar });
  return minutes.map((minute) => {
    market.advanceTo(start + minute * MINUTE_MS);
    return market.opening();
  });
}

/** The later state, in which the silent instruments still have their earlier quotes. */
export function withSilent(earlier: Quote[], later: Quote[], isSilent): Quote[] {
  const flowing = later.filter((quote) => !isMarketQuote(quote) || !isSilent(quote));
  return [...earlier.filter((quote) => !isMarketQuote(quote) || isSilent(quote)), ...flowing];
}

export function priceIn(quotes: Quote[], id: string): number {
  return markPrice(quotes.find((quote) => instrumentId(quote) === id)!)!;
}

export const isFuture = (expiry?: string) => (quote) =>
  quote.kind === 'future' && (expiry === undefined || quote.expiry === expiry);
export const isOption = (symbol: string, expiry?: string) => (quote) =>
  quote.kind === 'option' &&
  quote.symbol === symbol &&
  (expiry === undefined || quote.expiry === expiry);
export const isPrice = (symbol?: string) => (quote) =>
  quote.kind === 'etp' && (symbol === undefined || quote.symbol === symbol);
export const isIndex = (quote) => quote.kind === 'index';

import { VX_FUTURE } from '@vixd/market';
import { priceBefore } from '../day/opening-products.ts';
import type { MarketState } from '../market/market-state.ts';
import { contractsOf } from '../positions/contracts.ts';
import { productOf } from '../positions/instrument.ts';
import type { Position } from '../positions/position.ts';
import type { Valuer } from '../pricing/valuer.ts';

/** A trade of today is within this factor of the day's start or of the price now... */
const TRADE_FACTOR = 3;
/** ...and an option's within so many points more, since its price can come from nothing. */
const OPTION_POINTS = 10;
/** From 2014 to 2026, products moved further than this from their futures only in February 2018. */
const BASIS_FACTOR = 1.25;
/** The same for a product's whole move, when its futures' is unknown. */
const MOVE_FACTOR = 2.5;

/** The prices that a book's profit starts from, and that today's market makes hard to believe. */
export function startDoubts(
  positions: readonly Position[],
  valuer: Valuer,
  opening: Valuer | undefined,
): string[] {
  const contracts = contractsOf(positions);
  const [now, start] = [valuer, opening].map((one) => one?.valuationOf(contracts).table.price);
  const products = new Set<string>();
  const odd = positions.filter(({ price: own }, index) => {
    const place = contracts.places[index];
    const price = now?.[place] ?? NaN;
    if (Number.isNaN(price)) return false;
    const { instrument } = contracts.list[place];
    if (own === undefined) {
      const product = productOf(instrument);
      if (product !== undefined) products.add(product);
      return false;
    }
    const first = start?.[place] || price;
    const most = TRADE_FACTOR * Math.max(price, first);
    return instrument.kind === 'future' || instrument.kind === 'share'
      ? own > most || own < Math.min(price, first) / TRADE_FACTOR
      : own > most + OPTION_POINTS || own < 0;
  });
  const doubts = [...products].flatMap((symbol) =>
    opening ? productDoubt(symbol, valuer.market.state, opening.market.state) : [],
  );
  if (odd.length === 0) return doubts;
  const who = `${odd[0].symbol}${odd.length > 1 ? ` (and ${odd.length - 1} more)` : ''}`;
  return [
    `The profit of ${who} starts from its own price of ${odd[0].price}, which is far from today's market. Give a price only for today's trades, in points.`,
    ...doubts,
  ];
}

function productDoubt(symbol: string, now: MarketState, opening: MarketState): string[] {
  const [product, start] = [now.products[symbol], opening.products[symbol]?.price];
  if (!product?.price || !start) return [];
  const { price } = product;
  const isTogether = opening.starts?.[symbol]?.since === opening.starts?.[VX_FUTURE.symbol]?.since;
  const implied = isTogether ? priceBefore({ ...product, price }, now.curve, opening.curve) : NaN;
  const gap = Math.abs(Math.log(start / (implied || price)));
  if (gap <= Math.log(implied ? BASIS_FACTOR : MOVE_FACTOR)) return [];
  return [
    `The profit of ${symbol} starts from ${start.toFixed(2)}, and its futures do not explain the move since. A price may be wrong, or a split missing from its terms.`,
  ];
}

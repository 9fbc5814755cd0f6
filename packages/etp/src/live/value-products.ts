import { HEADLINE_PRODUCT, MINUTE_MS, type Calendar, type TickSnapshot } from '@vixd/market';
import type { Assessed, Etp, Status } from '@vixd/records';
import type { Product, ProductTable } from '../terms.ts';
import { fairValueOf, type FairValue } from './fair-value.ts';
import { CloseCache } from './close-cache.ts';
import type { ProductClose } from './product-close.ts';
import type { IndexClose } from './index-close.ts';
import { moveOf, type IndexMove } from './index-move.ts';
import type { LiveMarket } from './leg-prices.ts';
import { marketPriceOf, type MarketPrice } from './market-price.ts';

/** A price this many times the fair value, or this many times below it, suggests a split. */
const SPLIT_LIKE = 1.8;
/** A price this near the fair value bears out its anchor, as after a split that is not configured. */
const CONFIRMING_PREMIUM = 0.02;
const OLD_PRICE_MS = 15 * MINUTE_MS;

export interface ValuationInputs extends LiveMarket {
  calendar: Calendar;
  products: ProductTable;
  /** The last valuation, from which an acceleration earlier in the day is remembered. */
  previous?: readonly Etp[];
}

/** The records of VXX, and of every other live product that is quoted or anchored. */
export function valueProducts(inputs: ValuationInputs): Assessed<Etp>[] {
  const { ticks, calendar, products, previous = [] } = inputs;
  const lastCloses = CloseCache.at(ticks, calendar);
  const moves = new Map<IndexClose, IndexMove>();
  const records: Assessed<Etp>[] = [];
  for (const product of products.values()) {
    if (!isWanted(product, ticks, lastCloses.session.tradeDate)) continue;
    const atClose = lastCloses.of(product);
    const move = moves.get(atClose.index) ?? moveOf(atClose.index, inputs);
    moves.set(atClose.index, move);
    records.push(withEarlierAcceleration(recordOf(atClose, move, ticks), previous));
  }
  return records;
}

function isWanted({ symbol, ended }: Product, ticks: TickSnapshot, tradeDate: string): boolean {
  if (symbol === HEADLINE_PRODUCT) return true;
  if (ended !== undefined && ended < tradeDate) return false;
  return symbol in ticks.etps || symbol in ticks.closes.navs;
}

function recordOf(atClose: ProductClose, move: IndexMove, ticks: TickSnapshot): Assessed<Etp> {
  const { product } = atClose;
  const value = fairValueOf(atClose, move);
  const market = marketPriceOf(atClose, ticks.etps[product.symbol]);
  const premium = market && value.fairValue ? market.price / value.fairValue - 1 : null;
  const reasons = [...atClose.reasons, ...move.reasons, ...warnings(atClose, value, premium)];
  return {
    symbol: product.symbol,
    index: product.index,
    leverage: atClose.leverage,
    effectiveLeverage: value.effectiveLeverage,
    fee: product.fee,
    fairValue: value.fairValue,
    band: value.band,
    carryError: atClose.carryError || undefined,
    marketPrice: market?.price ?? null,
    marketBid: market?.bid,
    marketAsk: market?.ask,
    marketPriceAsOf: market?.asOf ?? null,
    premium,
    previousClose: atClose.previousClose,
    previousCloseDate: atClose.index.closeDate,
    splitFactor: atClose.splitFactor,
    priorClose: atClose.priorClose,
    anchor: atClose.anchor,
    indexReturn: move.excessReturn,
    holdings: value.holdings,
    rollCost: value.rollCost,
    rebalance: value.rebalance,
    decay: atClose.decay,
    distance: value.distance,
    accelerated: value.accelerated,
    status: statusOf(value, reasons),
    reasons,
    notes: [...atClose.notes, ...move.notes, ...assumptions(ticks, market)],
  };
}

/** One touch of the level lets the issuer call the note, whatever the index does afterwards. */
function withEarlierAcceleration(record: Assessed<Etp>, previous: readonly Etp[]): Assessed<Etp> {
  const { symbol, previousCloseDate, accelerated, status, reasons } = record;
  const isEarlier = (last: Etp): boolean =>
    last.accelerated && last.symbol === symbol && last.previousCloseDate === previousCloseDate;
  if (accelerated || !previous.some(isEarlier)) return record;
  const reason = `Acceleration event: ${symbol} was at its level earlier today, so it may be called.`;
  return {
    ...record,
    accelerated: true,
    status: status === 'ok' ? 'degraded' : status,
    reasons: [...reasons, reason],
  };
}

function statusOf({ fairValue }: FairValue, reasons: string[]): Status {
  if (fairValue === null) return 'unavailable';
  return reasons.length === 0 ? 'ok' : 'degraded';
}

function warnings(atClose: ProductClose, value: FairValue, premium: number | null): string[] {
  const { symbol, accelerationLevel = 0 } = atClose.product;
  const reasons: string[] = [];
  const isConfirmed = premium !== null && Math.abs(premium) <= CONFIRMING_PREMIUM;
  if (atClose.doubt && !isConfirmed) reasons.push(atClose.doubt);
  if (value.accelerated && !atClose.wasAccelerated) {
    const level = `${Math.round(100 * accelerationLevel)}% of its previous close`;
    reasons.push(`Acceleration event: ${symbol} is at or below ${level}, so it may be called.`);
  }
  if (value.fairValue === 0) reasons.push(`The index's move has left ${symbol} with no value.`);
  if (premium !== null && Math.abs(Math.log1p(premium)) > Math.log(SPLIT_LIKE)) {
    reasons.push(
      `${symbol}'s price is far from its fair value. If it has split, add the split to the configuration.`,
    );
  }
  return reasons;
}

function assumptions(ticks: TickSnapshot, market: MarketPrice | undefined): string[] {
  const notes: string[] = [];
  if (ticks.rateSource === 'configured') {
    notes.push('No bill rate has come, so interest accrues at the configured rate.');
  }
  if (market && ticks.marketTime - market.time > OLD_PRICE_MS) {
    notes.push('The market price is over 15 minutes old, so the premium includes moves since.');
  }
  return notes;
}

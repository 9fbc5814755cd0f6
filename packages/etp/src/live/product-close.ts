import { daysBetween, type IsoDate, type Nav } from '@vixd/market';
import type { Decay, Etp } from '@vixd/records';
import { carryError } from '../drift.ts';
import { describeGap } from '../index-history.ts';
import { describeSplit, growth, leverageOn, splitFactor, type Product } from '../terms.ts';
import { anchorClose, type AnchoredClose } from './anchor.ts';
import { volatilityDecay } from './decay.ts';
import type { IndexClose } from './index-close.ts';

/** All that a product's fair value needs which a tick cannot change. */
export interface ProductClose extends Pick<
  AnchoredClose,
  'anchor' | 'sharesOutstanding' | 'doubt'
> {
  product: Product;
  index: IndexClose;
  /** In today's shares, as is `sharesOutstanding`. */
  previousClose: number | null;
  splitFactor: number;
  priorClose: Etp['priorClose'];
  /** The share by which `previousClose` may have drifted since its anchor. */
  carryError: number;
  leverage: number;
  /** What the next close rebalances to. */
  nextLeverage: number;
  interest: number;
  feeDays: number;
  decay: Decay | null;
  wasAccelerated: boolean;
  reasons: string[];
  notes: string[];
}

export function productCloseOf(product: Product, index: IndexClose, navs: Nav[]): ProductClose {
  const { history, session, closeDate, nextCloseDate } = index;
  const close = anchorClose(product, history, { navs, date: closeDate });
  const split = splitFactor(product, closeDate, session.today);
  const leverage = leverageOn(product, nextCloseDate);
  const splitNote = `Figures are per new share, after a ${describeSplit(split)} split.`;
  return {
    product,
    index,
    anchor: close.anchor,
    doubt: close.doubt,
    sharesOutstanding: close.sharesOutstanding && close.sharesOutstanding / split,
    previousClose: close.value && close.value * split,
    splitFactor: split,
    priorClose: priorCloseOf(product, index, navs),
    carryError: close.anchor && close.value ? carryError(product, close.anchor.date, closeDate) : 0,
    leverage,
    nextLeverage: leverageOn(product, history.calendar.nextTradingDay(nextCloseDate)),
    interest: history.interest(closeDate, session.tradeDate),
    // An intraday value bears the fee of the weekend before it, but not its own day's.
    feeDays: Math.max(0, daysBetween(closeDate, session.tradeDate) - 1),
    decay: leverage === 1 ? null : volatilityDecay(history, closeDate, leverage),
    wasAccelerated: close.acceleratedOn !== undefined,
    reasons: reasonsAgainst(index, close),
    notes: [...close.notes, ...(split === 1 ? [] : [splitNote]), ...product.notes],
  };
}

/** The day's profit still starts at yesterday's close when the record has rolled to today's. */
function priorCloseOf(product: Product, index: IndexClose, navs: Nav[]): Etp['priorClose'] {
  const { history, session, closeDate } = index;
  if (closeDate !== session.tradeDate) return undefined;
  const date = history.calendar.previousTradingDay(closeDate);
  const { value } = anchorClose(product, history, { navs, date });
  const day = history.day(closeDate);
  const split = splitFactor(product, date, session.today);
  return {
    date,
    value: value && value * split,
    growth: 'missing' in day ? null : growth(product, closeDate, day),
    splitFactor: split,
  };
}

function reasonsAgainst({ history, legs, closeDate }: IndexClose, close: AnchoredClose): string[] {
  const reasons = [...close.reasons];
  const unsettled = new Set(close.unsettled);
  const closing = history.level(legs, closeDate);
  if ('missing' in closing) reasons.push(`${describeGap(closing)}: send those settlements.`);
  else if (closing.isUnsettled) unsettled.add(closeDate);
  if (unsettled.size > 0) {
    const days = describeDays([...unsettled]);
    reasons.push(
      `Settlements did not come for ${days}; the last prices before the close stand in.`,
    );
  }
  if (close.acceleratedOn) {
    reasons.push(`The close of ${close.acceleratedOn} was an acceleration event.`);
  }
  return reasons;
}

function describeDays(dates: IsoDate[]): string {
  if (dates.length <= 2) return dates.join(' and ');
  return `${dates.length} days from ${dates[0]} to ${dates[dates.length - 1]}`;
}

import {
  InputError,
  type Calendar,
  type Closes,
  type IsoDate,
  type RateQuote,
  type Settlement,
} from '@vixd/market';
import { carry, type DatedValue } from '../carry.ts';
import { describeDrift } from '../drift.ts';
import { describeGap, IndexHistory } from '../index-history.ts';
import { describeRates } from '../interest.ts';
import { describeSplit, leverageOn, splitFactor, type Product } from '../terms.ts';

export interface RebuildInputs {
  product: Product;
  calendar: Calendar;
  settlements: readonly Settlement[];
  /** With none, no interest accrues. */
  rates?: readonly RateQuote[];
  /** A day with no close gives way to the next one. */
  from: IsoDate;
  /** By default, as far as the settlements go. */
  to?: IsoDate;
  /** The value at the first close. */
  start: number;
  /** Keeps the first day's shares throughout, so that a split is no jump. */
  splitAdjusted?: boolean;
}

export interface Rebuilt {
  symbol: string;
  days: DatedValue[];
  /** Splits, changes of leverage, acceleration and the loss of all value, by date. */
  events: { date: IsoDate; event: string }[];
  /** Why it starts or stops where it does, and what it assumes. */
  notes: string[];
}

/** A product's or an index's closing values, from the futures' settlements. */
export function rebuildCloses(inputs: RebuildInputs): Rebuilt {
  const { calendar, from, start, rates = [] } = inputs;
  const product = inputs.splitAdjusted ? { ...inputs.product, splits: [] } : inputs.product;
  const closes = closesOf(inputs.settlements, rates);
  const history = new IndexHistory(product.index, { calendar, closes, rate: 0 });
  const first = calendar.isTradingDay(from) ? from : calendar.nextTradingDay(from);
  const dates = Object.keys(closes.settlements).sort();
  refuseBadStart({ ...inputs, from: first }, history, dates);

  const wanted = inputs.to ?? dates[dates.length - 1];
  const to = [wanted, dates[dates.length - 1], product.ended ?? wanted].sort()[0];
  const carried = carry(product, history, { start: { date: first, value: start }, to });
  const { days, gap } = carried;
  const last = days[days.length - 1].date;
  const notes = first === from ? [] : [`${from} has no close, so the history starts on ${first}.`];
  if (gap) notes.push(`${describeGap(gap)}, so the history stops on ${last}.`);
  else if (to < wanted && to === product.ended) notes.push(`${product.symbol} had ended by ${to}.`);
  else if (to < wanted) notes.push(`The settlements end on ${to}.`);
  if (product.interestShare > 0) notes.push(...describeRates(closes.rates, first, last));
  const events = eventsOf(product, days, carried.acceleratedOn);
  return {
    symbol: product.symbol,
    days,
    events,
    notes: [...notes, ...product.notes, ...describeDrift(product)],
  };
}

function closesOf(
  settlements: readonly Settlement[],
  rates: readonly RateQuote[],
): Omit<Closes, 'navs'> {
  const byDate: Closes['settlements'] = {};
  for (const row of settlements) (byDate[row.date] ??= {})[row.expiry] = row;
  return { settlements: byDate, lastFutures: {}, rates: rates.toSorted((a, b) => a.time - b.time) };
}

function refuseBadStart(
  { product, from, to }: RebuildInputs,
  history: IndexHistory,
  dates: IsoDate[],
): void {
  if (to !== undefined && to < from)
    throw new InputError(`No day from ${from} to ${to} has a close.`);
  if (product.ended !== undefined && product.ended < from) {
    throw new InputError(`${product.symbol} had ended by ${product.ended}.`);
  }
  const levelOn = (date: IsoDate): ReturnType<IndexHistory['level']> =>
    history.level(history.basket(date).legs, date);
  const opening = levelOn(from);
  if (!('missing' in opening)) return;
  const isComplete = (date: IsoDate): boolean => !('missing' in levelOn(date));
  const [oldest, newest] = [dates.find(isComplete), dates.findLast(isComplete)];
  const cover = oldest ? `from ${oldest} to ${newest}` : 'on no day';
  throw new InputError(
    `${describeGap(opening)}. The settlements price the ${product.index} index ${cover}.`,
  );
}

function eventsOf(
  product: Product,
  days: DatedValue[],
  acceleratedOn?: IsoDate,
): Rebuilt['events'] {
  return days.slice(1).flatMap(({ date, value }, position) => {
    const previous = days[position];
    const [ratio, leverage] = [
      splitFactor(product, previous.date, date),
      leverageOn(product, date),
    ];
    const events: string[] = [];
    if (ratio !== 1) events.push(`${describeSplit(ratio)} split`);
    if (leverage !== leverageOn(product, previous.date))
      events.push(`leverage becomes ${leverage}`);
    if (date === acceleratedOn) events.push('acceleration event');
    if (value === 0 && previous.value > 0) events.push('all value is lost');
    return events.map((event) => ({ date, event }));
  });
}

import { addDays } from '@vixd/market';
import type { Instrument, Link } from '../source.ts';
import { numberOf, type EventFields, type FeedEvent, type Subscription } from './frames.ts';

const NAMING = ['eventType', 'eventSymbol'];
const CLOSES = [
  { day: 'prevDayId', price: 'prevDayClosePrice', type: 'prevDayClosePriceType' },
  { day: 'dayId', price: 'dayClosePrice', type: 'dayClosePriceType' },
];

export const FIELDS: EventFields = {
  Quote: [...NAMING, 'bidPrice', 'askPrice', 'bidTime', 'askTime'],
  Trade: [...NAMING, 'price', 'time'],
  Summary: [...NAMING, ...CLOSES.flatMap((close) => Object.values(close))],
};

/** An index has trades and no quotes. */
const EVENT_TYPES = {
  index: ['Trade'],
  future: ['Quote', 'Summary'],
  etp: ['Quote'],
  option: ['Quote'],
};

/** A close of any other type is a last trade or an estimate. */
const SETTLED: unknown[] = ['PRELIMINARY', 'FINAL'];
const LAST_DAY_ID = 100_000;

export function subscriptionsOf(symbol: string, { kind }: Instrument): Subscription[] {
  return EVENT_TYPES[kind].map((type) => ({ type, symbol }));
}

/** A time of 0 is none: tastytrade dates no quote. */
export function passOn(event: FeedEvent, link: Link, delaySeconds: number): void {
  const id = String(event.eventSymbol);
  if (event.eventType === 'Quote') {
    const time = Math.max(numberOf(event.bidTime) ?? 0, numberOf(event.askTime) ?? 0) || undefined;
    const [bid, ask] = [numberOf(event.bidPrice), numberOf(event.askPrice)];
    link.update(id, { bid, ask, time, delaySeconds });
  } else if (event.eventType === 'Trade') {
    const time = numberOf(event.time) || undefined;
    link.update(id, { last: numberOf(event.price), time, delaySeconds });
  } else if (event.eventType === 'Summary') {
    for (const close of CLOSES) {
      const [day = 0, price] = [numberOf(event[close.day]), numberOf(event[close.price])];
      if (day <= 0 || day > LAST_DAY_ID || !price || !SETTLED.includes(event[close.type])) continue;
      link.settle(id, { date: addDays('1970-01-01', day), price });
    }
  }
}

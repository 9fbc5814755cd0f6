import { buildChains } from '@vixd/chains';
import { deskConfigSchema } from '@vixd/desk';
import { newYorkTime, snapshotOf, standardCalendar, VIX_OPTIONS, type Quote } from '@vixd/market';
import { TickCalibrator } from '../src/index.ts';

export const calendar = standardCalendar;
export const setup = { desk: deskConfigSchema.parse({}), calendar, now: () => 0 };

/** A New York time, as `2025-06-10 10:00`. */
export function at(text: string) {
  const [date, hour, minute] = text.split(/[ :]/);
  return newYorkTime(date, Number(hour), Number(minute));
}

/** The curve and the fair values, with the options' forwards but without the cost of a fit. */
export function tickRecords(quotes: Quote[]) {
  const snapshot = snapshotOf(quotes)!;
  const { parity } = buildChains({ snapshot, spec: VIX_OPTIONS, calendar });
  return new TickCalibrator(setup).calibrate(snapshot, parity);
}

export function scaled(quote, factor: number): Quote {
  const prices = ['bid', 'ask', 'last'].filter((side) => quote[side] !== undefined);
  return { ...quote, ...Object.fromEntries(prices.map((side) => [side, quote[side] * factor])) };
}

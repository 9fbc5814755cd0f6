import { existsSync } from 'node:fs';
import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import {
  snapshotOf,
  standardCalendar,
  VIX_OPTIONS,
  VXX_OPTIONS,
  type Quote,
  type Snapshot,
} from '@vixd/market';
import { SimulatedMarket, UNDERLYINGS } from '@vixd/simulator';
import { readEvents, realData } from '@vixd/testing';

const REAL_DAYS = ['vix-2021-04-26', 'vix-2023-02-15'];
export const SIMULATED = 'simulated';
const SIMULATED_WHOLE = 'simulated, whole';

/** The real days if VIXD_TEST_DATA has them, and otherwise a simulated one. */
export function benchmarkDays(): string[] {
  return REAL_DAYS.every(hasDay) ? REAL_DAYS : [SIMULATED];
}

/** A real day of other underlyings if there is one, and otherwise the whole simulated market. */
export function dayOr(day: string): string {
  return hasDay(day) ? day : SIMULATED_WHOLE;
}

export function hasDay(day: string): boolean {
  return existsSync(pathOf(day));
}

/** A day's quotes of VIX and its futures. */
export function vixQuotesOf(day: string): Quote[] {
  return quotesOfDay(day).filter(({ symbol }) => symbol !== VXX_OPTIONS.symbol);
}

export function quotesOfDay(day: string): Quote[] {
  if (day !== SIMULATED && day !== SIMULATED_WHOLE) return readEvents(pathOf(day));
  const start = Date.parse('2025-03-05T15:00:00Z');
  const market = new SimulatedMarket({
    seed: 1,
    regime: 'calm',
    start,
    calendar: standardCalendar,
    ...(day === SIMULATED_WHOLE && { underlyings: UNDERLYINGS }),
  });
  return market.opening();
}

export function snapshotOfDay(quotes: Quote[]): Snapshot {
  const snapshot = snapshotOf(quotes);
  if (!snapshot) throw new Error('A benchmark day has no quotes.');
  return snapshot;
}

const settings = fitSettingsSchema.parse({});

export function newFitter(spec = VIX_OPTIONS): SurfaceFitter {
  const now = (): number => performance.now();
  return new SurfaceFitter({ spec, calendar: standardCalendar, settings, now });
}

function pathOf(day: string): string {
  return realData(`quotes/${day}.jsonl`);
}

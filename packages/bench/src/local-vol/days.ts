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
import { SimulatedMarket } from '@vixd/simulator';
import { readEvents, realData } from '@vixd/testing';

const REAL_DAYS = ['vix-2021-04-26', 'vix-2023-02-15'];
export const SIMULATED = 'simulated';

/** The real days if VIXD_TEST_DATA has them, and otherwise a simulated one. */
export function benchmarkDays(): string[] {
  return REAL_DAYS.every(hasDay) ? REAL_DAYS : [SIMULATED];
}

export function hasDay(day: string): boolean {
  return existsSync(pathOf(day));
}

/** A day's quotes of VIX and its futures. */
export function vixQuotesOf(day: string): Quote[] {
  return quotesOfDay(day).filter(({ symbol }) => symbol !== VXX_OPTIONS.symbol);
}

export function quotesOfDay(day: string): Quote[] {
  if (day !== SIMULATED) return readEvents(pathOf(day));
  const start = Date.parse('2025-03-05T15:00:00Z');
  const market = new SimulatedMarket({
    seed: 1,
    regime: 'calm',
    start,
    calendar: standardCalendar,
  });
  return market.opening();
}

export function snapshotOfDay(quotes: Quote[]): Snapshot {
  const snapshot = snapshotOf(quotes);
  if (!snapshot) throw new Error('A benchmark day has no quotes.');
  return snapshot;
}

const settings = fitSettingsSchema.parse({});

export function newFitter(): SurfaceFitter {
  const now = (): number => performance.now();
  return new SurfaceFitter({ spec: VIX_OPTIONS, calendar: standardCalendar, settings, now });
}

function pathOf(day: string): string {
  return realData(`quotes/${day}.jsonl`);
}

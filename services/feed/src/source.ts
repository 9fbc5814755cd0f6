import { readQuotePaths } from '@vixd/archive';
import type { FileReport, ReadOptions } from '@vixd/formats';
import { sortByTime } from '@vixd/formats/files';
import type { Quote } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { pace, type Step } from './pacing.ts';
import type { FeedContext, FeedSettings } from './settings.ts';

/** Where a feed's quotes come from. */
export interface FeedSource {
  /** Each step's quotes are asked for when its wait is over. */
  steps: AsyncIterable<LazyStep> | Iterable<LazyStep>;
  /** How many quotes there are. A simulated market has no end. */
  total?: number;
  /** All of a replay's quotes at once, oldest first. */
  quotes?: AsyncIterable<Quote[]>;
  reports: FileReport[];
  /** Ends a wait for the next step. */
  interrupt?(): void;
  close(): Promise<void>;
}

export interface LazyStep {
  waitMs: number;
  quotes(): Quote[];
}

const SIMULATION_STEP_MS = 100;

/** Reads and sorts the files first, so that a fault in any of them stops the replay unsent. */
export async function replayedFiles(
  { calendar, now }: FeedContext,
  settings: FeedSettings & ReadOptions,
  paths: string[],
): Promise<FeedSource> {
  const { batches, reports } = readQuotePaths(paths, {
    ...settings,
    calendar,
    now,
    take: 'day',
    day: settings.replayDay,
  });
  const sorted = await sortByTime(batches);
  const steps = labelled(pace(sorted.batches, settings.speed));
  return {
    steps,
    total: sorted.count,
    quotes: sorted.batches,
    reports,
    close: () => sorted.close(),
  };
}

export async function* labelled(steps: AsyncIterable<Step>): AsyncGenerator<LazyStep> {
  for await (const { waitMs, quotes } of steps) {
    for (const quote of quotes) if (quote.origin !== 'simulated') quote.origin = 'replay';
    yield { waitMs, quotes: () => quotes };
  }
}

/** The market is only ever advanced to the wall clock's reading, so no quote is from the future. */
export function simulatedMarket(
  { calendar, now }: FeedContext,
  {
    seed,
    regime,
    simulatedOptions: underlyings,
    simulatedSpxContracts: spxContracts,
  }: FeedSettings,
): FeedSource {
  const market = new SimulatedMarket({
    seed,
    regime,
    calendar,
    start: now(),
    underlyings,
    spxContracts,
  });
  function* steps(): Generator<LazyStep> {
    yield { waitMs: 0, quotes: () => market.opening() };
    for (;;) yield { waitMs: SIMULATION_STEP_MS, quotes: () => market.advanceTo(now()) };
  }
  return { steps: steps(), reports: [], close: () => Promise.resolve() };
}

import {
  contextOf,
  PastMeasurer,
  type ContextRecords,
  type PastFigures,
  type Today,
} from '@vixd/calibration';
import { historyStamp, readHistory, type DeskConfig, type HistorySettings } from '@vixd/desk';
import { Calendar } from '@vixd/market';
import type { Assessed, Context } from '@vixd/records';
import { answerRequests } from '@vixd/service';
import type { Draft } from '@vixd/store';

export interface ContextSetup {
  desk: DeskConfig;
  history: HistorySettings;
}

/** The fits stay text until they reach this thread. */
export type ContextRequest = Omit<Today, 'records'> & { drafts: [name: string, draft: Draft][] };

/** A day's closes arrive one by one, and each would have the whole history read again. */
const LOOK_EVERY_MS = 30_000;

answerRequests<ContextSetup, ContextRequest, Assessed<Context>>(({ desk, history }) => {
  const [calendar, now] = [new Calendar(desk.calendar), (): number => performance.now()];
  const measurer = new PastMeasurer({ desk, calendar, now });
  let held: { past: PastFigures; key: string; marketTime: number } | undefined;
  let look = { stamp: '', at: -Infinity };

  async function pastOf(present: Omit<Today, 'records'>): Promise<PastFigures> {
    const { marketTime, origin, withdrawn } = present;
    if (now() - look.at >= LOOK_EVERY_MS) look = { stamp: await historyStamp(history), at: now() };
    const allowsSimulated = origin === 'simulated';
    const day = calendar.tradeDate(marketTime);
    const key = JSON.stringify([look.stamp, day, allowsSimulated, withdrawn]);
    // A replay can go back to before something was known.
    if (held?.key === key && held.marketTime <= marketTime) return held.past;
    const read = await readHistory(history, calendar, { until: marketTime, allowsSimulated });
    held = { past: measurer.measure(read?.quotes ?? [], present), key, marketTime };
    return held.past;
  }

  return async ({ drafts, ...present }) => {
    const entries = drafts.map(([name, draft]) => [
      name,
      'bodyJson' in draft ? { ...(JSON.parse(draft.bodyJson) as object), ...draft } : draft,
    ]);
    const records = Object.fromEntries(entries) as ContextRecords;
    return contextOf({ ...present, records }, await pastOf(present), calendar);
  };
});

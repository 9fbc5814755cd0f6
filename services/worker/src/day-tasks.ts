import { calibrateSnapshot } from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { Calendar, InputError } from '@vixd/market';
import { WORKERS } from '@vixd/store';
import { testDay, type DayResult, type DayTask, type DayTester, type Past } from '@vixd/validation';
import type { Redis } from 'ioredis';
import { runBatch } from './batch.ts';

/** The command's desk goes with its history, so that no worker's own settings move a figure. */
export interface DaysInput {
  past: Past;
  desk: DeskConfig;
}

const NO_WORKER =
  'No worker on that Redis takes backtests. Start one with "vixd serve worker"; if VIXD_JOBS is set, it must list validate.';

/** Has each day of a backtest tested by whichever worker is free. */
export async function daysOnWorkers(redis: Redis, desk: DeskConfig): Promise<DayTester> {
  const requireWorker = async (): Promise<boolean> => {
    const workers = await WORKERS.read(redis, Date.now());
    if (!workers.some(({ jobs }) => jobs.includes('validate'))) throw new InputError(NO_WORKER);
    return false;
  };
  await requireWorker();
  return (past, tasks, onResult) =>
    runBatch<DayResult>(redis, {
      queue: 'validate',
      input: { past, desk } satisfies DaysInput,
      tasks,
      onOutcome: (outcome, index) => {
        if ('result' in outcome) return onResult(outcome.result, index);
        throw new Error(`${tasks[index].close.date} could not be tested. ${outcome.failure}`);
      },
      givesUp: requireWorker,
    });
}

/** The worker's side. */
export function prepareDayTasks({ past, desk }: DaysInput): (task: DayTask) => Promise<DayResult> {
  const calendar = new Calendar(desk.calendar);
  const setting = { calendar, config: desk.risk, products: productTable(desk.etp) };
  const setup = { desk, calendar, now: () => 0 };
  return (task) =>
    testDay(task, past, {
      ...setting,
      calibrate: (snapshot) => calibrateSnapshot(snapshot, setup),
    });
}

import { comparisonOf, modelsRestingOn, type CalibrationSetup } from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { Calendar } from '@vixd/market';
import type { ModelMemory, Trial } from '@vixd/models';
import { MODEL_MEMORY_KEY, type Assessed, type MarketFit, type Models } from '@vixd/records';
import type { Redis } from 'ioredis';
import { runBatch } from './batch.ts';

/** One market and one desk for every model, whichever worker takes it. */
export interface ModelsInput {
  fit: MarketFit;
  desk: DeskConfig;
}

export interface ModelTask {
  name: string;
  memory?: ModelMemory;
}

/** What the last comparison left of each model. One that was lost has no time. */
type Kept = Partial<Record<string, { memory?: ModelMemory; fitMs?: number }>>;

/** Of the job's deadline. The rest is for reading the fit and storing what has come. */
const WAITING_SHARE = 0.8;

/** Has each comparison model calibrated by whichever worker is free, and joins the results. */
export async function compareOnWorkers(
  redis: Redis,
  fit: MarketFit,
  { setup, deadlineMs }: { setup: CalibrationSetup & { desk: DeskConfig }; deadlineMs: number },
): Promise<Assessed<Models>> {
  const started = setup.now();
  const comparison = comparisonOf(fit, setup);
  const kept = JSON.parse((await redis.get(MODEL_MEMORY_KEY)) ?? '{}') as Kept;
  // With the longest first the workers end together. One that hung goes last, and holds up no other.
  // Until their times are known, the slow ones are those at the end of the list.
  const tasks: ModelTask[] = comparison.names
    .toReversed()
    .sort((a, b) => (kept[b]?.fitMs ?? 0) - (kept[a]?.fitMs ?? 0))
    .map((name) => ({ name, memory: kept[name]?.memory }));
  const answered = new Map<string, Trial>();
  await runBatch<Trial>(redis, {
    queue: 'model',
    input: { fit, desk: setup.desk } satisfies ModelsInput,
    tasks,
    onOutcome: (outcome, index) => {
      const { name } = tasks[index];
      answered.set(
        name,
        'result' in outcome ? outcome.result : comparison.lose(name, outcome.failure),
      );
    },
    givesUp: () => setup.now() - started > WAITING_SHARE * deadlineMs,
  });

  const trials = comparison.names.map(
    (name) => answered.get(name) ?? comparison.lose(name, 'No worker finished it in time.'),
  );
  const keeping: Kept = {};
  for (const { summary, memory, isLost } of trials) {
    if (!isLost) keeping[summary.name] = { memory, fitMs: summary.fitMs };
  }
  await redis.set(MODEL_MEMORY_KEY, JSON.stringify(keeping));
  return modelsRestingOn(fit, comparison.record(trials));
}

/** The worker's side. */
export function prepareModelTasks({ fit, desk }: ModelsInput): (task: ModelTask) => Trial {
  const calendar = new Calendar(desk.calendar);
  const comparison = comparisonOf(fit, { desk, calendar, now: () => performance.now() });
  return ({ name, memory }) => comparison.run(name, memory);
}

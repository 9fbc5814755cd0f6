import { availableParallelism } from 'node:os';
import { deskConfigSchema } from '@vixd/desk';
import { standardCalendar as calendar, type Quote } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { lacksCommand } from '@vixd/testing';
import { validate, type DayTester } from '@vixd/validation';
import { daysOnWorkers } from '@vixd/worker';
import { Workshop } from '../jobs/workshop.ts';
import { againstTarget, percentile, printTable } from '../report.ts';

const TARGET = 1.7;
const DAYS = 80;
const MODEL_RUNS = { untimed: 4, timed: 3 };
const FORMS = ['slv', 'slv-curve'] as const;
const FORMS_MS = 4000;

/** The same independent jobs on one worker and on two. Each worker is held to a core of its own. */
export async function benchJobs(): Promise<void> {
  if (lacksCommand('redis-server', 'taskset')) return;
  if (availableParallelism() < 2) return console.log('This needs two cores.');
  const quotes = simulatedCloses();
  await Workshop.use(async (workshop) => {
    // Each is run first untimed, so that no time is spent on loading and compiling.
    const warm = async (work: () => Promise<number>): Promise<number> => work().then(work);
    const models: number[] = [];
    const days: number[] = [];
    for (const core of [0, 1]) {
      await workshop.addWorker({ jobs: 'models,validate', core });
      models.push(await timeModels(workshop));
      days.push(await warm(() => timeDays(workshop, quotes)));
    }
    const forms: number[] = [];
    for (const shares of [[FORMS.join()], FORMS]) {
      await workshop.removeWorkers();
      for (const [core, jobs] of shares.entries()) await workshop.addWorker({ jobs, core });
      await Promise.all(FORMS.map((form) => warm(() => workshop.time(form))));
      forms.push(await timeForms(workshop));
    }

    const row = (work: string, [one, two]: number[]): string[] => [
      work,
      ...[one, two].map((ms) => (ms / 1000).toFixed(2)),
      againstTarget(one / two, TARGET),
    ];
    console.log('Independent jobs on two workers, one thread each, against one worker:\n');
    printTable(
      ['Work, on simulated quotes', 'One worker, s', 'Two, s', 'Gain'],
      [
        row('The comparison models, from scratch', models),
        row(`${DAYS} days of a backtest`, days),
        row('Both joint forms, warm; VIXD_JOBS gives each worker one', forms),
      ],
    );
  });
}

/** Each of two workers meets only half of the models in a run, so it takes several to compile them all. */
async function timeModels(workshop: Workshop): Promise<number> {
  const times: number[] = [];
  while (times.length < MODEL_RUNS.untimed + MODEL_RUNS.timed)
    times.push(await workshop.time('models'));
  return percentile(times.slice(MODEL_RUNS.untimed), 0.5);
}

/** Each day is simulated afresh, so the backtest's figures mean nothing, but its work is the usual. */
function simulatedCloses(): Quote[] {
  const dates = ['2025-01-02'];
  while (dates.length < DAYS) dates.push(calendar.nextTradingDay(dates[dates.length - 1]));
  return dates.flatMap((date, seed) => {
    const start = calendar.closeTime(date);
    return new SimulatedMarket({ seed, regime: 'calm', start, calendar }).opening();
  });
}

/** Reading the history and joining the days are the command's own work, and are not timed. */
async function timeDays({ redis }: Workshop, quotes: Quote[]): Promise<number> {
  const desk = deskConfigSchema.parse({});
  const onWorkers = await daysOnWorkers(redis, desk);
  let ms = NaN;
  const testDays: DayTester = async (...given) => {
    const started = performance.now();
    await onWorkers(...given);
    ms = performance.now() - started;
  };
  const calibrate = (): never => {
    throw new Error('Every day must go to a worker.');
  };
  await validate({ quotes, calendar, config: desk.risk, calibrate, testDays });
  return ms;
}

/** Each form is asked for again as soon as it ends. This is the sum of their mean times. */
async function timeForms(workshop: Workshop): Promise<number> {
  const endsAt = performance.now() + FORMS_MS;
  const meanOf = async (form: (typeof FORMS)[number]): Promise<number> => {
    const times: number[] = [];
    while (performance.now() < endsAt) times.push(await workshop.time(form));
    // The last may have had the core to itself.
    const whole = times.length > 1 ? times.slice(0, -1) : times;
    return whole.reduce((sum, ms) => sum + ms, 0) / whole.length;
  };
  const [slv, curve] = await Promise.all(FORMS.map(meanOf));
  return slv + curve;
}

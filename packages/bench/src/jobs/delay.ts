import { lacksCommand } from '@vixd/testing';
import { verdict } from '../load/verdict.ts';
import { percentile, printTable } from '../report.ts';
import { Workshop } from './workshop.ts';

const FORMS = ['slv', 'slv-curve'] as const;
type Times = Record<(typeof FORMS)[number], number[]>;

/** The medians of two quiet runs differ by several percent, so less than this is no delay. */
const ALLOWED = 1.1;
const WARM_UP_RUNS = 3;
const RUNS = 8;

/** How much later the joint forms' results come while one worker also runs the comparison models. */
export async function benchDelay(): Promise<void> {
  if (lacksCommand('redis-server')) return;
  await Workshop.use(async (workshop) => {
    const timeForms = async (runs: number, times: Times): Promise<void> => {
      for (let run = 0; run < runs; run++) {
        for (const form of FORMS) times[form].push(await workshop.time(form));
      }
    };
    const [ignored, alone, beside] = [0, 1, 2].map((): Times => ({ slv: [], 'slv-curve': [] }));
    await workshop.addWorker({ jobs: 'slv,slv-curve,models' });
    await timeForms(WARM_UP_RUNS, ignored);
    // Half come before and half after, so that a machine whose speed drifts favours neither.
    await timeForms(RUNS / 2, alone);
    const models = { isWanted: true };
    const comparing = async (): Promise<void> => {
      while (models.isWanted) await workshop.time('models');
    };
    const timing = timeForms(RUNS, beside).finally(() => (models.isWanted = false));
    await Promise.all([comparing(), timing]);
    await timeForms(RUNS / 2, alone);

    console.log('\nFrom request to result on one worker, in ms. The models run without a pause:\n');
    printTable(
      ['Job', 'Alone', 'Beside the models', 'Ratio', `Within ${ALLOWED}x`],
      FORMS.map((form) => {
        const [quiet, busy] = [alone, beside].map((times) => percentile(times[form], 0.5));
        const ratio = busy / quiet;
        return [
          form,
          quiet.toFixed(0),
          busy.toFixed(0),
          `${ratio.toFixed(2)}x`,
          verdict(ratio <= ALLOWED),
        ];
      }),
    );
  });
}

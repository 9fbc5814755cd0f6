import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { standardCalendar as calendar } from '@vixd/market';
import { calibrateModels } from '@vixd/models';
import {
  isInside,
  type ComparedModel,
  type JointSlice,
  type ModelScore,
  type Slv,
} from '@vixd/records';
import { benchDelay } from '../jobs/delay.ts';
import { simulatedWithSpx } from '../jobs/workshop.ts';
import { calibrate, jointDay, marketFitter } from '../joint/day.ts';
import { hasDay, quotesOfDay, SIMULATED, snapshotOfDay } from '../local-vol/days.ts';
import { verdict } from '../load/verdict.ts';
import { againstTarget, percentile, printTable } from '../report.ts';

const RUNS = 3;
const SPX_DAYS = ['spx-vix-2019-12-20', 'spx-vix-2023-02-15', 'spx-vix-2023-10-27'];
/** What Gatheral's lecture gives for the double mean-reverting model. */
const JOINT_TARGET_MS = 5000;
const AIMS = { SPX: 0.007, VIX: 0.04 };
/** The models of VIX alone come first, and should each take less than the joint model. */
const OF_VIX_ALONE = 8;

const now = (): number => performance.now();

export async function benchModels(): Promise<void> {
  await benchOnVix();
  await benchWithSpx();
  await benchDelay();
}

/** Each model's fit and time, beside a joint calibration from scratch on one thread. */
async function benchOnVix(): Promise<void> {
  const { name, quotes } = jointDay();
  console.log(`Quotes: ${name}.\n`);
  const fit = marketFitter()(quotes);
  const runs: { joint: Slv; models: ComparedModel[] }[] = [];
  // The two take turns, so that a busy machine slows both alike.
  for (let run = 0; run < RUNS; run++) {
    const joint = await calibrate(fit, { threads: 1 });
    runs.push({ joint, models: calibrateModels({ fit, calendar, seed: 1, now }).models });
  }

  const [{ joint, models }] = runs;
  const jointMs = percentile(
    runs.map((run) => run.joint.fitMs),
    0.5,
  );
  const rows = models.map(({ title, quality, VIX, VXX }, index) => {
    const ms = percentile(
      runs.map((run) => run.models[index].fitMs),
      0.5,
    );
    const target =
      index < OF_VIX_ALONE
        ? `joint ms over this: ${againstTarget(jointMs / ms, 1)}`
        : `within ${JOINT_TARGET_MS} ms: ${verdict(ms <= JOINT_TARGET_MS)}`;
    const timing = [ms.toFixed(0), target];
    return [title, quality, ...scoreCells(VIX), ...scoreCells(VXX), ...timing];
  });
  const [vix, vxx] = [insideOf(joint.VIX.slices), insideOf(joint.VXX.slices)];
  printTable(
    ['Model', 'VIX fit', 'VIX inside', 'Error', 'VXX inside', 'Error', 'ms', 'Target'],
    [...rows, ['Joint calibration, fitted to both', '', vix, '', vxx, '', jointMs.toFixed(0), '']],
  );
  console.log(`Errors are mean vol points from the mid. Times are medians of ${RUNS} runs.`);
}

/** The models of both markets, on the real days if VIXD_TEST_DATA has them. */
async function benchWithSpx(): Promise<void> {
  const days = SPX_DAYS.every(hasDay) ? SPX_DAYS : [SIMULATED];
  const setup = { desk: deskConfigSchema.parse({}), calendar, now };
  const results: ComparedModel[][] = [];
  for (const day of days) {
    const snapshot = snapshotOfDay(day === SIMULATED ? simulatedWithSpx() : quotesOfDay(day));
    const { models } = await calibrateSnapshot(snapshot, setup, { models: true });
    results.push(models?.models ?? []);
  }
  const rows = results[0].flatMap(({ title }, index) => {
    const fits = results.map((models) => models[index]);
    if (!fits.some(({ SPX }) => SPX)) return [];
    const slowest = Math.max(...fits.map(({ fitMs }) => fitMs));
    const timing = [slowest.toFixed(0), verdict(slowest <= JOINT_TARGET_MS)];
    return [[title, ...fits.map(jointCell), ...timing]];
  });
  console.log('\nCalibrated to SPX and VIX together:\n');
  printTable(['Model', ...days, 'Slowest ms', `Within ${JOINT_TARGET_MS} ms`], rows);
  const meeting = results.map((models) =>
    models.filter(
      ({ SPX, VIX }) => SPX && VIX && SPX.meanVolError <= AIMS.SPX && VIX.meanVolError <= AIMS.VIX,
    ),
  );
  printTable(
    ['Day', "Within 0.7 of SPX's mids and 4 of VIX's", 'Target: at least one'],
    meeting.map((models, i) => [
      days[i],
      models.map(({ name }) => name).join(', '),
      verdict(models.length > 0),
    ]),
  );
  console.log(
    "Each day has SPX's and VIX's mean errors in vol points, and the worst future's in %.",
  );
}

function jointCell({ SPX, VIX, futures }: ComparedModel): string {
  if (!SPX || !VIX) return 'failed';
  const worst = Math.max(...futures.map(({ market, model }) => Math.abs(model / market - 1)));
  const [spx, vix, future] = [SPX.meanVolError, VIX.meanVolError, worst].map((one) => 100 * one);
  return `${spx.toFixed(2)}, ${vix.toFixed(1)}, ${future.toFixed(1)}`;
}

function scoreCells(score: ModelScore | null): string[] {
  if (!score) return ['-', '-'];
  return [`${score.inside}/${score.quotes}`, (100 * score.meanVolError).toFixed(1)];
}

function insideOf(slices: JointSlice[]): string {
  const quotes = slices.flatMap((slice) => slice.quotes).filter(({ fitted }) => fitted);
  const inside = quotes.filter(isInside);
  return `${inside.length}/${quotes.length}`;
}

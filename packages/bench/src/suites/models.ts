import { standardCalendar as calendar } from '@vixd/market';
import { calibrateModels } from '@vixd/models';
import {
  isInside,
  type ComparedModel,
  type JointSlice,
  type ModelScore,
  type Slv,
} from '@vixd/records';
import { calibrate, jointDay, marketFitter } from '../joint/day.ts';
import { againstTarget, percentile, printTable } from '../report.ts';

const RUNS = 7;

const now = (): number => performance.now();

/** Each model's fit and time, beside a joint calibration from scratch on one thread. */
export async function benchModels(): Promise<void> {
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
    const timing = [ms.toFixed(0), againstTarget(jointMs / ms, 1)];
    return [title, quality, ...scoreCells(VIX), ...scoreCells(VXX), ...timing];
  });
  const [vix, vxx] = [insideOf(joint.VIX.slices), insideOf(joint.VXX.slices)];
  printTable(
    ['Model', 'VIX fit', 'VIX inside', 'Error', 'VXX inside', 'Error', 'ms', 'Joint ms over this'],
    [...rows, ['Joint calibration, fitted to both', '', vix, '', vxx, '', jointMs.toFixed(0), '']],
  );
  console.log(`Errors are mean vol points from the mid. Times are medians of ${RUNS} runs.`);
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

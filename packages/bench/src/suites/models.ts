import { standardCalendar as calendar, type Quote } from '@vixd/market';
import { calibrateModels } from '@vixd/models';
import {
  isInside,
  type ComparedModel,
  type JointSlice,
  type ModelScore,
  type Slv,
} from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import { calibrateJoint, jointSettingsSchema } from '@vixd/slv';
import { readEvents, realData } from '@vixd/testing';
import { marketFitter } from '../joint/day.ts';
import { againstTarget, percentile, printTable } from '../report.ts';

const DAY = 'joint-2026-09-10';
const RUNS = 7;

const now = (): number => performance.now();

/** Each model's fit and time, beside a joint calibration from scratch on one thread. */
export async function benchModels(): Promise<void> {
  const fit = marketFitter()(quotesToFit());
  const settings = jointSettingsSchema.parse({ threads: 1 });
  const runs: { joint: Slv; models: ComparedModel[] }[] = [];
  // The two take turns, so that a busy machine slows both alike.
  for (let run = 0; run < RUNS; run++) {
    const joint = await calibrateJoint({ fit, calendar, settings, now });
    runs.push({ joint, models: calibrateModels({ fit, calendar, seed: 1, now }).models });
  }

  const [{ joint, models }] = runs;
  const jointMs = median(runs.map((run) => run.joint.fitMs));
  const rows = models.map(({ title, quality, VIX, VXX }, index) => {
    const ms = median(runs.map((run) => run.models[index].fitMs));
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

function quotesToFit(): Quote[] {
  if (process.env.VIXD_TEST_DATA) {
    console.log(`Real quotes: ${DAY}.\n`);
    return readEvents(realData(`quotes/${DAY}.jsonl`));
  }
  console.log('Simulated quotes. Set VIXD_TEST_DATA for real ones.\n');
  const start = Date.parse('2026-09-10T19:05:00Z');
  return new SimulatedMarket({ seed: 1, regime: 'calm', start, calendar }).opening();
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

function median(values: number[]): number {
  return percentile(values, 0.5);
}

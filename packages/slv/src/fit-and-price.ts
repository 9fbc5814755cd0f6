import type { Calendar } from '@vixd/market';
import type { Assessed, JointModel, JointSlice, MarketFit, Slv } from '@vixd/records';
import type { Stage } from './engine/dynamics.ts';
import { LEVELS } from './engine/levels.ts';
import { roundPaths } from './engine/particles.ts';
import { stored } from './fitting/forms.ts';
import type { Pass } from './fitting/particle-pass.ts';
import { runPasses, type Method, type Start } from './fitting/passes.ts';
import type { Setup } from './fitting/setup.ts';
import { freshPrices, type FreshRun } from './pricing/fresh-prices.ts';
import type { JointSettings } from './settings.ts';
import { checkSteps, martingaleGap } from './verdict/checks.ts';
import { couplingsOf, findConflicts, losesQuotes } from './verdict/conflicts.ts';
import { judge } from './verdict/judge.ts';
import { jointSlice } from './verdict/slices.ts';

export interface JointOptions<Record = Slv> {
  fit: MarketFit;
  calendar: Calendar;
  settings: JointSettings;
  /** An earlier result to start from. It changes the time taken, and the fit only within noise. */
  previous?: Record;
  /** A clock in milliseconds, for `fitMs`. */
  now: () => number;
  /** Leaves out the check with halved steps, as a warm start does. */
  skipsStepCheck?: boolean;
}

export const NO_MONTHLY_SMILE = 'No monthly VIX expiry within the horizon has a fitted smile.';

export interface Fitting {
  setup: Setup;
  method: Method;
  /** The name of the parameter that says how much less far futures move. */
  assumed: string;
  paths: number;
  skipsStepCheck?: boolean;
  /** For a warm start. */
  earlier?: Pick<JointModel, 'corrections'> & { hadConflicts: boolean };
  /** Called after each stage of the simulation that gives the published prices. */
  onStage?: (stage: Stage) => void;
}

export interface Fitted {
  best: Pass;
  /** What every form's record holds, */
  record: Assessed<Omit<Slv, 'fitMs' | 'parameters' | 'model'>>;
  /** and every form's model. */
  frozen: Pick<JointModel, 'horizon' | 'noteForwards' | 'levels' | 'corrections'>;
}

/** Calibration, each pricing and the step check draw their own numbers. */
const [PRICING_STREAM, HALVING_STREAM, REPRICING_STREAM] = [1e9, 2e9, 3e9];

/** Runs one form's passes, prices both markets on fresh paths, and judges the result. */
export function fitAndPrice(fitting: Fitting): Fitted {
  const { setup, method, assumed, paths, skipsStepCheck, earlier, onStage } = fitting;
  const { swarm, market, dynamics } = setup;
  const priceAfresh = (
    stages: Stage[],
    stream: number,
    run: Partial<FreshRun> = { onStage },
  ): JointSlice[] => {
    const [strips, seed] = [market.targets, setup.seed + stream];
    const prices = freshPrices({ swarm, dynamics, stages, strips, paths, seed, ...run });
    return strips.map((target, index) => jointSlice(market, target, prices[index]));
  };
  const correctionsOf = (pass: Pass): JointModel['corrections'] =>
    market.targets.map(({ symbol, slice }, index) => {
      const { levels, values } = pass.corrections[index];
      return { symbol, expiry: slice.expiry, levels, values: values.map(stored) };
    });

  const start: Start = { schedule: earlier ? 'warm' : 'cold', from: earlier };
  let { best, passes } = runPasses(method, paths, start);
  let slices = priceAfresh(best.stages, PRICING_STREAM);
  // A warm start cuts corners. If that shows, it goes on in full, and is priced with other draws.
  if (earlier && !earlier.hadConflicts && losesQuotes(market, slices)) {
    const from = { corrections: correctionsOf(best) };
    const resumed = runPasses(method, paths, { schedule: 'resumed', from });
    [best, passes] = [resumed.best, passes + resumed.passes];
    slices = priceAfresh(best.stages, REPRICING_STREAM);
  }

  const halvedStages = best.stages.map((stage) => ({ ...stage, steps: 2 * stage.steps }));
  const halved = (share: number): JointSlice[] =>
    priceAfresh(halvedStages, HALVING_STREAM, { paths: share * paths });
  const halvedStep = earlier || skipsStepCheck ? null : checkSteps(slices, halved);
  const slicesOf = (symbol: string): JointSlice[] =>
    slices.filter((_, index) => market.targets[index].symbol === symbol);
  const findings = {
    VIX: { slices: slicesOf('VIX') },
    VXX: { slices: slicesOf('VXX') },
    conflicts: findConflicts(market, slices),
    couplings: couplingsOf(market, best),
    checks: { martingale: martingaleGap(slices), halvedStep },
  };
  return {
    best,
    record: {
      ...judge(findings, { assumed, variance: dynamics.variance, threadError: swarm.threadError }),
      paths: roundPaths(paths),
      passes,
      ...findings,
    },
    frozen: {
      horizon: best.stages[best.stages.length - 1].to,
      noteForwards: market.noteForwards,
      levels: Array.from(LEVELS),
      corrections: correctionsOf(best),
    },
  };
}

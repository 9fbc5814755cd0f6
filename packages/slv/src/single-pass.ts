// For the benchmark: one particle pass with nothing around it.
import type { JointOptions } from './fit-and-price.ts';
import { correctionFor } from './fitting/correction.ts';
import { chooseParameters } from './fitting/parameters.ts';
import { particlePass } from './fitting/particle-pass.ts';
import { contextOf, setupWith } from './fitting/setup.ts';
import { jointMarket } from './market/joint-market.ts';

export interface SinglePass {
  steps: number;
  run: () => void;
}

export interface SinglePassOptions extends Omit<JointOptions, 'now' | 'previous'> {
  /**
   * A calibration estimates its conditional expectations once a slab, and takes several steps
   * where the skew is steep. This takes one step a slab instead, which costs more for each.
   */
  oneStepEach: boolean;
}

export function singlePass({
  fit,
  calendar,
  settings,
  oneStepEach,
}: SinglePassOptions): SinglePass {
  const market = jointMarket(fit, { ...settings, calendar });
  if (market === undefined) throw new Error('There is no monthly VIX smile to calibrate to.');
  const context = contextOf(market, settings);
  const setup = setupWith(context, chooseParameters(context, undefined));
  const { intervals } = setup.market;
  if (oneStepEach) for (const interval of intervals) interval.steps = 1;
  const corrections = market.targets.map((target) => correctionFor(target));
  return {
    steps: intervals.reduce((sum, { steps }) => sum + steps, 0),
    run: () => particlePass(setup, corrections, settings.paths),
  };
}

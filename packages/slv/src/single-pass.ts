// For the benchmark: one particle pass with nothing around it.
import type { JointOptions } from './calibrate.ts';
import { correctionFor } from './fitting/correction.ts';
import { chooseParameters } from './fitting/parameters.ts';
import { particlePass } from './fitting/particle-pass.ts';
import { contextOf, setupWith } from './fitting/setup.ts';
import { jointMarket } from './market/joint-market.ts';

export interface SinglePass {
  steps: number;
  run: () => void;
}

/**
 * A pass that estimates its conditional expectations at every step, as QuantLib's does. A real
 * pass takes several steps between estimates, and so costs less for each.
 */
export function singlePass({ fit, calendar, settings }: Omit<JointOptions, 'now'>): SinglePass {
  const market = jointMarket(fit, { ...settings, calendar });
  if (market === undefined) throw new Error('There is no monthly VIX smile to calibrate to.');
  const context = contextOf(market, settings);
  const intervals = market.intervals.map((interval) => ({ ...interval, steps: 1 }));
  const setup = {
    ...setupWith(context, chooseParameters(context, undefined)),
    market: { ...market, intervals },
  };
  const corrections = market.targets.map((target) => correctionFor(target));
  return { steps: intervals.length, run: () => particlePass(setup, corrections, settings.paths) };
}

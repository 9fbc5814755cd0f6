import { isoTime, type Calendar } from '@vixd/market';
import {
  EMPTY_SLV,
  unavailable,
  type Assessed,
  type JointModel,
  type JointSlice,
  type MarketFit,
  type Slv,
} from '@vixd/records';
import type { Stage } from './engine/dynamics.ts';
import { LEVELS } from './engine/levels.ts';
import { roundPaths } from './engine/swarm.ts';
import { stored } from './fitting/forms.ts';
import { chooseParameters, warmStart } from './fitting/parameters.ts';
import { contextOf, setupWith, type Setup } from './fitting/setup.ts';
import type { Pass } from './fitting/particle-pass.ts';
import { runPasses, type Calibration, type Start } from './fitting/passes.ts';
import { jointMarket } from './market/joint-market.ts';
import { freshPrices } from './pricing/fresh-prices.ts';
import type { JointSettings } from './settings.ts';
import { checksOf } from './verdict/checks.ts';
import { couplingsOf, findConflicts, losesQuotes } from './verdict/conflicts.ts';
import { judge } from './verdict/judge.ts';
import { jointSlice } from './verdict/slices.ts';

export interface JointOptions {
  fit: MarketFit;
  calendar: Calendar;
  settings: JointSettings;
  /** An earlier result to start from. It changes the time taken, and the fit only within noise. */
  previous?: Slv;
  /** A clock in milliseconds, for `fitMs`. */
  now: () => number;
}

interface Attempt extends Calibration {
  model: JointModel;
  slices: JointSlice[];
}

/** Calibration, each pricing and the step check draw their own numbers. */
const [PRICING_STREAM, HALVING_STREAM, REPRICING_STREAM] = [1e9, 2e9, 3e9];

/** Fits one model of the VX futures to the monthly VIX smiles and to VXX's, and prices both afresh. */
export function calibrateJoint(options: JointOptions): Promise<Assessed<Slv>> {
  return new Promise((resolve) => resolve(calibrate(options)));
}

function calibrate({ fit, calendar, settings, previous, now }: JointOptions): Assessed<Slv> {
  const started = now();
  const market = jointMarket(fit, { ...settings, calendar });
  if (market === undefined) {
    const reason = 'No monthly VIX expiry within the horizon has a fitted smile.';
    return { ...EMPTY_SLV, ...unavailable(reason) };
  }

  const { paths } = settings;
  const context = contextOf(market, settings);
  const earlier = warmStart(context, fit.marketTime, previous);
  const setup = setupWith(context, chooseParameters(context, earlier));
  const attempt = (start: Start, stream: number): Attempt => {
    const { best, passes } = runPasses(setup, paths, start);
    const model = freeze(setup, best, isoTime(fit.marketTime));
    return { best, passes, model, slices: priceAfresh(setup, best.stages, paths, stream) };
  };
  let result = attempt({ schedule: earlier ? 'warm' : 'cold', from: earlier }, PRICING_STREAM);
  // A warm start cuts corners. If that shows, it goes on in full, and is priced with other draws.
  if (earlier && previous?.conflicts.length === 0 && losesQuotes(market, result.slices)) {
    const resumed = attempt({ schedule: 'resumed', from: result.model }, REPRICING_STREAM);
    result = { ...resumed, passes: result.passes + resumed.passes };
  }

  const { best, passes, model, slices } = result;
  const halvedStages = best.stages.map((stage) => ({ ...stage, steps: 2 * stage.steps }));
  const halved = earlier ? undefined : priceAfresh(setup, halvedStages, paths, HALVING_STREAM);
  const slicesOf = (symbol: string): JointSlice[] =>
    slices.filter((_, index) => market.targets[index].symbol === symbol);
  const findings = {
    VIX: { slices: slicesOf('VIX') },
    VXX: { slices: slicesOf('VXX') },
    conflicts: findConflicts(market, slices),
    couplings: couplingsOf(market, best),
    checks: checksOf(slices, halved),
  };
  return {
    ...judge(findings, context.swarm.threadError),
    fitMs: now() - started,
    paths: roundPaths(paths),
    passes,
    parameters: parametersOf(settings, model),
    ...findings,
    model,
  };
}

function priceAfresh(setup: Setup, stages: Stage[], paths: number, stream: number): JointSlice[] {
  const { swarm, market, dynamics } = setup;
  const strips = market.targets;
  const prices = freshPrices({ swarm, dynamics, stages, strips, paths, seed: setup.seed + stream });
  return strips.map((target, index) => jointSlice(market, target, prices[index]));
}

function freeze({ market, dynamics }: Setup, pass: Pass, marketTime: string): JointModel {
  return {
    version: 1,
    marketTime,
    horizon: pass.stages[pass.stages.length - 1].to,
    ...dynamics,
    noteForwards: market.noteForwards,
    levels: Array.from(LEVELS),
    slabs: pass.stages.map(({ from, ...slab }) => slab),
    corrections: market.targets.map(({ symbol, slice }, index) => {
      const { levels, values } = pass.corrections[index];
      return { symbol, expiry: slice.expiry, levels, values: values.map(stored) };
    }),
  };
}

function parametersOf({ form, seed, search }: JointSettings, model: JointModel): Slv['parameters'] {
  const { meanReversion, correlation, variance } = model;
  return {
    form,
    seed,
    chosenBy: search ? 'search' : 'rule',
    meanReversion,
    correlation,
    volOfVol: variance.volOfVol,
    varianceSpeed: variance.speed,
    varianceLevel: variance.level,
    varianceCorrelation: variance.correlation,
  };
}

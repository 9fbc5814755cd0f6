import { isoTime, type Calendar } from '@vixd/market';
import {
  EMPTY_SLV,
  unavailable,
  verdictOf,
  type Assessed,
  type JointModel,
  type JointSlice,
  type MarketFit,
  type Slv,
} from '@vixd/records';
import type { Stage } from './engine/dynamics.ts';
import { LEVELS } from './engine/levels.ts';
import { roundPaths, type Swarm } from './engine/swarm.ts';
import { correctionFor } from './fitting/correction.ts';

import { chooseParameters, warmStart } from './fitting/parameters.ts';
import { contextOf, setupWith, type Setup } from './fitting/setup.ts';
import type { Pass } from './fitting/particle-pass.ts';
import { runPasses } from './fitting/passes.ts';
import { jointMarket } from './market/joint-market.ts';
import { freshPrices } from './pricing/fresh-prices.ts';
import type { JointSettings } from './settings.ts';
import { checksOf, failedChecks } from './verdict/checks.ts';
import { couplingsOf, describeConflict, findConflicts } from './verdict/conflicts.ts';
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

/** Calibration, pricing and the step check each draw their own numbers. */
const [PRICING_STREAM, HALVING_STREAM] = [1e9, 2e9];

/** Fits one model of the VX futures to the monthly VIX smiles and to VXX's, and prices both afresh. */
export function calibrateJoint(options: JointOptions): Promise<Assessed<Slv>> {
  return new Promise((resolve) => resolve(calibrate(options)));
}

function calibrate({ fit, calendar, settings, previous, now }: JointOptions): Assessed<Slv> {
  const started = now();
  const market = jointMarket(fit, { ...settings, calendar });
  if (market === undefined) {
    return {
      ...EMPTY_SLV,
      ...unavailable('No monthly VIX expiry within the horizon has a fitted smile.'),
    };
  }

  const context = contextOf(market, settings);
  const earlier = warmStart(context, fit.marketTime, previous);
  const setup = setupWith(context, chooseParameters(context, earlier));
  const corrections = market.targets.map((target) =>
    correctionFor(
      target,
      earlier?.corrections.find(
        (c) => c.symbol === target.symbol && c.expiry === target.slice.expiry,
      ),
    ),
  );
  const { paths } = settings;
  const { best, passes } = runPasses(setup, {
    kind: earlier ? 'warm' : 'cold',
    corrections,
    paths,
  });

  const slices = priceAfresh(setup, best.stages, paths, PRICING_STREAM);
  const halvedStages = best.stages.map((stage) => ({ ...stage, steps: 2 * stage.steps }));
  const halved = earlier ? undefined : priceAfresh(setup, halvedStages, paths, HALVING_STREAM);
  const checks = checksOf(slices, halved);
  const conflicts = findConflicts(market, slices);
  const model = freeze(setup, best, isoTime(fit.marketTime));
  const slicesOf = (symbol: string): JointSlice[] =>
    slices.filter((_, index) => market.targets[index].symbol === symbol);
  return {
    ...verdictOf(
      [...conflicts.map(describeConflict), ...failedChecks(checks)],
      notesOn(context.swarm, slicesOf('VXX')),
    ),
    fitMs: now() - started,
    paths: roundPaths(paths),
    passes,
    parameters: parametersOf(settings, model),
    VIX: { slices: slicesOf('VIX') },
    VXX: { slices: slicesOf('VXX') },
    conflicts,
    couplings: couplingsOf(market, best),
    checks,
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
      return { symbol, expiry: slice.expiry, ...pass.corrections[index] };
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

function notesOn({ threadError }: Swarm, noteSlices: JointSlice[]): string[] {
  const notes: string[] = [];
  const extrapolated = noteSlices.find((slice) => slice.extrapolated);
  if (noteSlices.length === 0) {
    notes.push(
      "No VXX options are fitted, so VXX's volatility follows from an assumed mean reversion.",
    );
  }
  if (extrapolated) {
    notes.push(
      `By ${extrapolated.expiry} VXX holds a future with no fitted VIX options, which takes the nearest month's volatility.`,
    );
  }
  if (threadError)
    notes.push(`A particle thread could not start, so the fit took longer: ${threadError}`);
  return notes;
}

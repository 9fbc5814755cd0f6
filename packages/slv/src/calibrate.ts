import { isoTime } from '@vixd/market';
import { EMPTY_SLV, unavailable, type Assessed, type Slv } from '@vixd/records';
import { fitAndPrice, NO_MONTHLY_SMILE, type JointOptions } from './fit-and-price.ts';
import { applyLastUpdate } from './fitting/last-update.ts';
import { chooseParameters, notesOnBounds, warmStart } from './fitting/parameters.ts';
import { particlePass } from './fitting/particle-pass.ts';
import type { Method } from './fitting/passes.ts';
import { contextOf, setupWith, type Context, type Setup } from './fitting/setup.ts';
import { improve } from './fitting/update.ts';
import { jointMarket } from './market/joint-market.ts';
import { factorFormOf, type JointSettings } from './settings.ts';

/**
 * Fits a two-factor model of the VX futures to the monthly VIX smiles and to VXX's, and prices both
 * afresh. Its model has version 1 whatever the settings, so the whole-curve form means the default.
 */
export function calibrateJoint(options: JointOptions): Promise<Assessed<Slv>> {
  return new Promise((resolve) => resolve(calibrateCir(options)));
}

export function calibrateCir(options: JointOptions): Assessed<Slv> {
  return calibrateFactors(options, contextOf);
}

export function calibrateFactors(
  { fit, calendar, settings, previous, now, skipsStepCheck }: JointOptions,
  contextFor: (...given: Parameters<typeof contextOf>) => Context,
): Assessed<Slv> {
  const started = now();
  const market = jointMarket(fit, { ...settings, calendar });
  if (market === undefined) return { ...EMPTY_SLV, ...unavailable(NO_MONTHLY_SMILE) };

  const context = contextFor(market, settings);
  const earlier = warmStart(context, fit.marketTime, previous);
  const chosen = chooseParameters(context, earlier);
  const setup = setupWith(context, chosen);
  const { best, record, frozen } = fitAndPrice({
    setup,
    method: methodOf(setup),
    assumed: 'mean reversion',
    paths: settings.paths,
    skipsStepCheck,
    earlier: earlier && { ...earlier, hadConflicts: previous?.conflicts.length !== 0 },
  });
  const { meanReversion, correlation, variance } = setup.dynamics;
  return {
    ...record,
    notes: [
      ...record.notes,
      ...notesOnBounds(context, chosen),
      ...(context.spread ? [] : notesOnVariance(settings)),
    ],
    fitMs: now() - started,
    parameters: {
      form: factorFormOf(settings),
      seed: settings.seed,
      chosenBy: settings.search ? 'search' : 'rule',
      meanReversion,
      correlation,
      ...varianceParameters(variance),
    },
    model: {
      version: 1,
      marketTime: isoTime(fit.marketTime),
      ...setup.dynamics,
      ...frozen,
      slabs: best.stages.map(({ from, ...slab }) => slab),
    },
  };
}

export function notesOnVariance({ variance }: JointSettings): string[] {
  if (variance === 'cir') return [];
  return [
    'This model has the CIR variance. The Wishart one serves only commands, in the local-correlation form.',
  ];
}

export function varianceParameters(variance: Setup['dynamics']['variance']): Slv['parameters'] {
  return {
    volOfVol: variance.volOfVol,
    varianceSpeed: variance.speed,
    varianceLevel: variance.level,
    varianceCorrelation: variance.correlation,
  };
}

function methodOf(setup: Setup): Method {
  return {
    targets: setup.market.targets,
    pass: (corrections, paths) => particlePass(setup, corrections, paths),
    improve: (pass) => improve(setup, pass),
    finish: setup.form.isScaled
      ? (pass, corrections) => applyLastUpdate(setup, pass, corrections)
      : undefined,
  };
}

import { isoTime, newYorkDate } from '@vixd/market';
import {
  EMPTY_SLV_CURVE,
  unavailable,
  type Assessed,
  type CurveModel,
  type SlvCurve,
} from '@vixd/records';
import { notesOnVariance, varianceParameters } from '../calibrate.ts';
import type { Stage } from '../engine/dynamics.ts';
import { MOST_BACK_MONTHS } from '../engine/kernel.ts';
import { fitAndPrice, NO_MONTHLY_SMILE, type JointOptions } from '../fit-and-price.ts';
import { jointMarket } from '../market/joint-market.ts';
import { firstDay, pairCorrelation } from './dynamics.ts';
import { FASTEST_DECAY, FEWEST_DAYS, RANKS, type CurveHistory } from './history.ts';
import { curveMethod } from './method.ts';
import { BUILT_IN_HISTORY } from './parameters.ts';
import { curveSetup } from './setup.ts';
import { levelOf } from './swarm.ts';
import { lawAfter } from './update.ts';

export interface CurveOptions extends JointOptions<SlvCurve> {
  /** What `estimateCurveHistory` made of the user's history, if there is any. */
  history?: CurveHistory | { days: number };
}

const DYNAMICS_STREAM = 4e9;

/** Fits a model with a factor for each monthly future to both markets, and prices them afresh. */
export function calibrateCurve(options: CurveOptions): Assessed<SlvCurve> {
  const { fit, calendar, settings, now, skipsStepCheck } = options;
  const started = now();
  const whole = jointMarket(fit, { ...settings, calendar, ranks: RANKS });
  if (whole === undefined) return { ...EMPTY_SLV_CURVE, ...unavailable(NO_MONTHLY_SMILE) };
  // The kernel has room for the longest horizon's futures, but a quoted one may lie further out.
  const market = { ...whole, futures: whole.futures.slice(0, 2 + MOST_BACK_MONTHS) };

  const given = options.history && 'correlations' in options.history ? options.history : undefined;
  const history = given ?? BUILT_IN_HISTORY;
  const setup = curveSetup(market, { ...settings, form: 'curve' }, history);
  const { swarm, dynamics, volDecay, seed } = setup;
  const parameters = {
    form: 'curve',
    seed,
    chosenBy: given ? 'history' : 'rule',
    historyDays: history.days,
    volDecay,
    curveCorrelation: dynamics.correlation,
    ...varianceParameters(dynamics.variance),
  };

  const vix = setup.market.targets.filter(({ symbol }) => symbol === 'VIX');
  const legCorrelations: number[] = [];
  const onStage = ({ to }: Stage): void => {
    const expiring = vix.findIndex(({ t }) => t === to);
    if (expiring < 0) return;
    legCorrelations[expiring] = pairCorrelation(swarm, vix[expiring].underlying - levelOf(0));
  };
  const earlier = warmStart(options, parameters);
  const { best, record, frozen } = fitAndPrice({
    setup,
    method: curveMethod(setup, earlier?.kept),
    assumed: 'volatility decay',
    paths: settings.paths,
    skipsStepCheck,
    earlier,
    onStage,
  });
  const model: CurveModel = {
    version: 2,
    marketTime: isoTime(fit.marketTime),
    largestVol: dynamics.largestVol,
    variance: dynamics.variance,
    ...lawAfter(setup, best, best.corrections),
    ...frozen,
    slabs: setup.slabs.map(({ from, ...slab }, index) => {
      const { scales } = best.stages[index];
      return { ...slab, ...(scales && { scales }) };
    }),
  };

  const quotedExpiries = new Set(
    [...(fit.VIX.localVol.points ?? []), ...fit.VIX.smiles.slices].map(({ expiry }) => expiry),
  );
  const futures = 1 + market.futures.findLastIndex(({ expiry }) => quotedExpiries.has(expiry));
  const day = firstDay(model, { futures, seed: seed + DYNAMICS_STREAM });
  const expiries = day.vols.map((_, index) => market.futures[index].expiry);
  const quoted = expiries.map((expiry) => quotedExpiries.has(expiry));
  return {
    ...record,
    notes: [
      ...record.notes,
      ...notesOnVariance(settings),
      ...(settings.volDecay === undefined ? notesOnDecay(volDecay) : []),
      ...(options.history && !given ? [unusable(options.history.days)] : []),
    ],
    fitMs: now() - started,
    parameters,
    dynamics: { expiries, quoted, ...day, legCorrelations },
    model,
  };
}

/** An earlier model of the same day and parameters is a good place to start. */
function warmStart(
  { fit, previous }: CurveOptions,
  parameters: SlvCurve['parameters'],
): (CurveModel & { hadConflicts: boolean; kept: number }) | undefined {
  if (!previous?.model || !previous.dynamics) return undefined;
  const { model, conflicts, dynamics } = previous;
  const isSame =
    newYorkDate(Date.parse(model.marketTime)) === newYorkDate(fit.marketTime) &&
    ['volDecay', 'volOfVol'].every((name) => previous.parameters[name] === parameters[name]);
  const kept = dynamics.correlations[0][1] / model.firstCorrelations[0][1];
  return isSame ? { ...model, hadConflicts: conflicts.length > 0, kept } : undefined;
}

function notesOnDecay(volDecay: number): string[] {
  if (volDecay > 0 && volDecay < FASTEST_DECAY) return [];
  const end = volDecay > 0 ? 'upper' : 'lower';
  return [
    `The fit rests on the ${end} bound of joint.volDecay, ${volDecay}, which the history goes beyond.`,
  ];
}

function unusable(days: number): string {
  const cause =
    days < FEWEST_DAYS
      ? `has ${days} daily moves of the first ${RANKS} monthly futures, and ${FEWEST_DAYS} are needed`
      : 'does not tell the monthly futures apart';
  return `The history ${cause}, so the correlations and the volatility decay are the built-in ones.`;
}

import type { Instant } from '@vixd/market';
import { Comparison } from '@vixd/models';
import type { Assessed, MarketFit, Models, Slv, SlvCurve } from '@vixd/records';
import {
  calibrateCurve,
  calibrateJoint,
  calibrateForm,
  estimateCurveHistory,
  type CurveOptions,
  type AnySlv,
} from '@vixd/slv';
import { jointRestingOn, modelsRestingOn } from './resting-on.ts';
import type { CalibrationSetup } from './setup.ts';

/** What a job needs beside the published fit. Plain data. */
export type JobInputs = Pick<CurveOptions, 'history'>;

/** What the user's history, if any, knew of the futures' moves at market time. */
export function curveHistoryAt(
  marketTime: Instant,
  { calendar, pastSettlements }: Pick<CalibrationSetup, 'calendar' | 'pastSettlements'>,
): JobInputs['history'] {
  const settlements = pastSettlements?.filter((close) => close.kind === 'settlement');
  return settlements && estimateCurveHistory(settlements, { calendar, marketTime });
}

/** What each slow calibration calculates. `previous` is the last joint one, for a warm start. */
export const JOBS = {
  slv: (
    fit: MarketFit,
    { desk, ...setup }: CalibrationSetup,
    previous?: Slv,
  ): Promise<Assessed<Slv>> =>
    calibrateJoint({ fit, ...setup, settings: desk.joint, previous }).then((slv) =>
      jointRestingOn(fit, slv, setup.calendar),
    ),
  'slv-curve': (
    fit: MarketFit,
    { desk, ...setup }: CalibrationSetup,
    inputs: Pick<CurveOptions, 'history' | 'previous'> = {
      history: curveHistoryAt(fit.marketTime, setup),
    },
  ): Assessed<SlvCurve> =>
    jointRestingOn(
      fit,
      calibrateCurve({ fit, ...setup, settings: desk.joint, ...inputs }),
      setup.calendar,
    ),
  models: (fit: MarketFit, setup: CalibrationSetup): Promise<Assessed<Models>> =>
    Promise.resolve(modelsRestingOn(fit, comparisonOf(fit, setup).runAll())),
};

/** The comparison models one by one, for workers to share. Their record then needs `modelsRestingOn`. */
export function comparisonOf(fit: MarketFit, { desk, ...setup }: CalibrationSetup): Comparison {
  return new Comparison({ fit, ...setup, seed: desk.joint.seed });
}

/** The joint model in the form and with the variance that the settings name, for a command. */
export function chosenJoint(
  fit: MarketFit,
  { desk, ...setup }: CalibrationSetup,
): Assessed<AnySlv> {
  const history = desk.joint.form === 'curve' ? curveHistoryAt(fit.marketTime, setup) : undefined;
  const joint = calibrateForm({ fit, ...setup, settings: desk.joint, history });
  return jointRestingOn(fit, joint, setup.calendar);
}

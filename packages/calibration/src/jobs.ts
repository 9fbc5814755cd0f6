import type { Instant } from '@vixd/market';
import { calibrateModels } from '@vixd/models';
import {
  withDelayOf,
  withFlaggedInputs,
  type Assessed,
  type MarketFit,
  type Models,
  type Slv,
  type SlvCurve,
  type Verdict,
} from '@vixd/records';
import {
  calibrateCurve,
  calibrateJoint,
  calibrateForm,
  estimateCurveHistory,
  type CurveOptions,
  type AnySlv,
} from '@vixd/slv';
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
      restingOn(fit, slv),
    ),
  'slv-curve': (
    fit: MarketFit,
    { desk, ...setup }: CalibrationSetup,
    inputs: Pick<CurveOptions, 'history' | 'previous'> = {
      history: curveHistoryAt(fit.marketTime, setup),
    },
  ): Assessed<SlvCurve> =>
    restingOn(fit, calibrateCurve({ fit, ...setup, settings: desk.joint, ...inputs })),
  models: (fit: MarketFit, { desk, ...setup }: CalibrationSetup): Promise<Assessed<Models>> =>
    Promise.resolve(restingOn(fit, calibrateModels({ fit, ...setup, seed: desk.joint.seed }))),
};

/** The joint model in the form and with the variance that the settings name, for a command. */
export function chosenJoint(
  fit: MarketFit,
  { desk, ...setup }: CalibrationSetup,
): Assessed<AnySlv> {
  const history = desk.joint.form === 'curve' ? curveHistoryAt(fit.marketTime, setup) : undefined;
  return restingOn(fit, calibrateForm({ fit, ...setup, settings: desk.joint, history }));
}

/** A model is calibrated to every expiry at once. The daemon marks it stale while its smiles are. */
function restingOn<T extends Verdict>({ VIX, VXX }: MarketFit, result: T): T {
  const smiles = [VIX.smiles, VXX.smiles];
  const flagged = smiles.flatMap(({ flaggedInputs = [] }) => flaggedInputs);
  return withDelayOf(
    withFlaggedInputs(result, flagged, () => false),
    smiles,
  );
}

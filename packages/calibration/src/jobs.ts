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
  calibrateWishart,
  estimateCurveHistory,
  type CurveOptions,
  type SlvWishart,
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

const CIR_ONLY =
  'This model has the CIR variance. The Wishart one serves only commands, in the local-correlation form.';

/** What each slow calibration calculates. `previous` is the last joint one, for a warm start. */
export const JOBS = {
  slv: (
    fit: MarketFit,
    { desk, ...setup }: CalibrationSetup,
    previous?: Slv,
  ): Promise<Assessed<Slv>> =>
    calibrateJoint({ fit, ...setup, settings: desk.joint, previous }).then((slv) =>
      restingOn(
        fit,
        desk.joint.variance === 'cir' ? slv : { ...slv, notes: [...slv.notes, CIR_ONLY] },
      ),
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
export async function chosenJoint(
  fit: MarketFit,
  setup: CalibrationSetup,
): Promise<Assessed<Slv | SlvCurve | SlvWishart>> {
  const { joint: settings } = setup.desk;
  if (settings.form === 'curve') return JOBS['slv-curve'](fit, setup);
  if (settings.form !== 'local-correlation' || settings.variance === 'cir')
    return JOBS.slv(fit, setup);
  return restingOn(fit, calibrateWishart({ fit, ...setup, settings }));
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

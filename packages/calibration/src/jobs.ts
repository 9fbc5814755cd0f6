import { calibrateModels } from '@vixd/models';
import {
  withDelayOf,
  withFlaggedInputs,
  type Assessed,
  type MarketFit,
  type Models,
  type Slv,
  type Verdict,
} from '@vixd/records';
import { calibrateJoint } from '@vixd/slv';
import type { CalibrationSetup } from './setup.ts';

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
  models: (fit: MarketFit, { desk, ...setup }: CalibrationSetup): Promise<Assessed<Models>> =>
    Promise.resolve(restingOn(fit, calibrateModels({ fit, ...setup, seed: desk.joint.seed }))),
};

/** A model is calibrated to every expiry at once. The daemon marks it stale while its smiles are. */
function restingOn<T extends Verdict>({ VIX, VXX }: MarketFit, result: T): T {
  const smiles = [VIX.smiles, VXX.smiles];
  const flagged = smiles.flatMap(({ flaggedInputs = [] }) => flaggedInputs);
  return withDelayOf(
    withFlaggedInputs(result, flagged, () => false),
    smiles,
  );
}

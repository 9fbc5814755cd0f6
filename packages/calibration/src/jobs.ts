import { calibrateModels } from '@vixd/models';
import type { Assessed, MarketFit, Models, Slv } from '@vixd/records';
import { calibrateJoint } from '@vixd/slv';
import type { CalibrationSetup } from './setup.ts';

/** What each slow calibration calculates. `previous` is the last joint one, for a warm start. */
export const JOBS = {
  slv: (
    fit: MarketFit,
    { desk, ...setup }: CalibrationSetup,
    previous?: Slv,
  ): Promise<Assessed<Slv>> => calibrateJoint({ fit, ...setup, settings: desk.joint, previous }),
  models: (fit: MarketFit, { desk, ...setup }: CalibrationSetup): Promise<Assessed<Models>> =>
    Promise.resolve(calibrateModels({ fit, ...setup, seed: desk.joint.seed })),
};

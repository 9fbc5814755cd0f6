import type { Calendar } from '@vixd/market';
import { calibrateModels } from '@vixd/models';
import type { Assessed, MarketFit, Models, Slv } from '@vixd/records';
import type { DeskConfig } from '@vixd/runtime';
import { calibrateJoint } from '@vixd/slv';

export interface CalibrationInputs {
  fit: MarketFit;
  desk: DeskConfig;
  calendar: Calendar;
  now: () => number;
  /** The last joint calibration, for a warm start. */
  previous?: Slv;
}

/** What each job calculates. The sandbox and `vixd calibrate` both run these. */
export const calibrations = {
  slv: ({ desk, ...inputs }: CalibrationInputs): Promise<Assessed<Slv>> =>
    calibrateJoint({ ...inputs, settings: desk.joint }),
  models: ({ fit, desk, calendar, now }: CalibrationInputs): Promise<Assessed<Models>> =>
    Promise.resolve(calibrateModels({ fit, calendar, now, seed: desk.joint.seed })),
};

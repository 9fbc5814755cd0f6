import type { RunningService, ServiceContext } from '@vixd/runtime';
import { Calibrator } from './calibrator.ts';
import type { CalibratorSettings } from './settings.ts';

export { calibratorSettings } from './settings.ts';

export function startCalibrator(
  context: ServiceContext,
  settings: CalibratorSettings,
): Promise<RunningService> {
  return Promise.resolve(new Calibrator(context, settings));
}

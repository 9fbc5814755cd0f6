import type { DeskContext } from '@vixd/desk';
import type { RunningService } from '@vixd/service';
import { Calibrator } from './calibrator.ts';
import type { CalibratorSettings } from './settings.ts';

export { calibratorSettings } from './settings.ts';

export function startCalibrator(
  context: DeskContext,
  settings: CalibratorSettings,
): Promise<RunningService> {
  return Promise.resolve(new Calibrator(context, settings));
}

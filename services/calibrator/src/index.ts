import { loadHistory, type DeskContext } from '@vixd/desk';
import type { RunningService } from '@vixd/service';
import { Calibrator } from './calibrator.ts';
import type { CalibratorSettings } from './settings.ts';

export { calibratorSettings } from './settings.ts';

export async function startCalibrator(
  context: DeskContext,
  settings: CalibratorSettings,
): Promise<RunningService> {
  const history = await loadHistory(context, settings);
  return new Calibrator({ ...context, pastSettlements: history?.closes }, settings);
}

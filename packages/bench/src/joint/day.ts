import { SurfaceCalibrator } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { standardCalendar as calendar, type Quote } from '@vixd/market';
import type { Assessed, MarketFit, Slv, SlvCurve } from '@vixd/records';
import { calibrateCurve, calibrateJoint, jointSettingsSchema, type JointSettings } from '@vixd/slv';
import { hasDay, quotesOfDay, SIMULATED, snapshotOfDay } from '../local-vol/days.ts';

const REAL_DAY = 'joint-2026-09-10';
const now = (): number => performance.now();

/** The real day if VIXD_TEST_DATA has it, and otherwise a simulated one. */
export function jointDay(): { name: string; quotes: Quote[] } {
  const name = hasDay(REAL_DAY) ? REAL_DAY : SIMULATED;
  return { name, quotes: quotesOfDay(name) };
}

/** Fits both markets to each set of quotes in turn, warm after the first, as the daemon does. */
export function marketFitter(): (quotes: Quote[]) => MarketFit {
  const surfaces = new SurfaceCalibrator({ desk: deskConfigSchema.parse({}), calendar, now });
  return (quotes) => surfaces.calibrate(snapshotOfDay(quotes)).fit;
}

export function calibrate(
  fit: MarketFit,
  settings: Partial<JointSettings>,
  previous?: Slv,
): Promise<Assessed<Slv>> {
  return calibrateJoint({
    fit,
    calendar,
    settings: jointSettingsSchema.parse(settings),
    previous,
    now,
  });
}

export function calibrateWholeCurve(
  fit: MarketFit,
  settings: Partial<JointSettings>,
  previous?: SlvCurve,
): Assessed<SlvCurve> {
  return calibrateCurve({
    fit,
    calendar,
    settings: jointSettingsSchema.parse(settings),
    previous,
    now,
  });
}

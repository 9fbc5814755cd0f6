import type { Assessed, Slv, SlvCurve } from '@vixd/records';
import { calibrateCir } from './calibrate.ts';
import { calibrateCurve, type CurveOptions } from './curve/calibrate.ts';
import { calibrateWishart, type SlvWishart } from './wishart/calibrate.ts';

export type AnySlv = Slv | SlvCurve | SlvWishart;

/** Calibrates from a cold start, in the form and with the variance that the settings name. */
export function calibrateForm(options: Omit<CurveOptions, 'previous'>): Assessed<AnySlv> {
  const { form, variance } = options.settings;
  if (form === 'curve') return calibrateCurve(options);
  const isWishart = form === 'local-correlation' && variance === 'wishart';
  return isWishart ? calibrateWishart(options) : calibrateCir(options);
}

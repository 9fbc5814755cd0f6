export { fitCurve } from './curve.ts';
export { fitReversionLevels } from './reversion-levels.ts';
export { fitSettingsSchema, type FitSettings } from './settings.ts';
export { localVolAt } from './slab.ts';

export { fitCurve } from './curve.ts';
export { fitReversionLevels } from './reversion-levels.ts';
export { fitSettingsSchema, type FitSettings } from './settings.ts';
export { localVolAt } from './slab.ts';
export { SurfacePricer, type PricerOptions, type Surface } from './pricer.ts';
export { SurfaceFitter, type FitResult, type FitterOptions } from './surface-fitter.ts';

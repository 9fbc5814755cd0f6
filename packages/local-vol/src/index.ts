export { describeLeftOut, fitCurve } from './curve.ts';
export { fitReversionLevels } from './reversion-levels.ts';
export { fitSettingsSchema, type FitSettings } from './settings.ts';
export { localVolAt } from './slab.ts';
export { LocalVolSolver, type SolverOptions, type Diffusion } from './solver.ts';
export { quotedVolsOf, Smile, type QuotedVols } from './smile.ts';
export { smilesOf, VolSurface, type FittedSmile } from './vol-surface.ts';
export { SurfaceFitter, type FitResult, type FitterOptions } from './surface-fitter.ts';
export { slabTime, type SurfaceClock } from './slab-time.ts';

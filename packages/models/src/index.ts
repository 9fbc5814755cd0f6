export { calibrateModels, Comparison, type ComparisonOptions } from './comparison.ts';
export type { ModelMemory, Trial } from './trial.ts';

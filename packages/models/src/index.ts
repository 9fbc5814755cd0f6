export { calibrateModels, type ComparisonOptions } from './comparison.ts';

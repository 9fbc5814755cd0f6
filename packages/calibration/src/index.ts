export * from './jobs.ts';
export * from './setup.ts';
export * from './snapshot-records.ts';
export * from './surface-calibrator.ts';
export * from './tick-calibrator.ts';
export * from './apart-calibrator.ts';
export type { ApartMeasures } from './apart-measures.ts';
export { describeUnknown } from './inputs/unknown-symbols.ts';

export * from './jobs.ts';
export * from './setup.ts';
export * from './snapshot-records.ts';
export * from './surface-calibrator.ts';
export * from './tick-calibrator.ts';

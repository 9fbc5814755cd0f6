// Stand-ins for parts that are not built yet. Each says so, and goes when its part arrives.
import { unavailable, type Assessed, type Slv } from '@vixd/records';

type Any = unknown[];
export const EMPTY_SLV = {
  fitMs: 0,
  paths: 0,
  VIX: { slices: [] },
  VXX: { slices: [] },
} as unknown as Slv;
export const stillFits = (..._: Any): boolean => _.length === 0;
export const calibrateJoint = (..._: Any): Promise<Assessed<Slv>> =>
  Promise.resolve({ ...EMPTY_SLV, ...unavailable('Not built yet.') });
export const jointReport = (..._: Any): string[] => ['Not built yet.'];

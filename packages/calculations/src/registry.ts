import type { Calculation } from './calculation.ts';

/** Each is served as `/v1/calculations/NAME`. */
export const CALCULATIONS: Record<string, Calculation> = {};

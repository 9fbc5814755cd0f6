import type { Calculation } from './calculation.ts';
import { hedges } from './hedges.ts';

/** Each is served as `/v1/calculations/NAME`. */
export const CALCULATIONS: Record<string, Calculation> = {
  hedges,
};

import type { Calculation } from './calculation.ts';
import { chain, edges, expiries } from './chains.ts';
import { hedges } from './hedges.ts';
import { structure } from './structure.ts';
import { whatIf } from './what-if.ts';

/** Each is served as `/v1/calculations/NAME`. */
export const CALCULATIONS: Record<string, Calculation> = {
  hedges,
  structure,
  'what-if': whatIf,
  expiries,
  chain,
  edges,
};

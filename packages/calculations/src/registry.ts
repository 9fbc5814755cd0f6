import { HEDGES_TABLES, STRUCTURE_TABLES, WHAT_IF_TABLES, withTables } from './answer-tables.ts';
import type { Calculation } from './calculation.ts';
import { chain, edges, expiries } from './chains.ts';
import { hedges } from './hedges.ts';
import { structure } from './structure.ts';
import { whatIf } from './what-if.ts';

/** Each is served as `/v1/calculations/NAME`. */
export const CALCULATIONS: Record<string, Calculation> = {
  hedges: withTables('hedges', hedges, HEDGES_TABLES),
  structure: withTables('structure', structure, STRUCTURE_TABLES),
  'what-if': withTables('what-if', whatIf, WHAT_IF_TABLES),
  expiries,
  chain,
  edges,
};

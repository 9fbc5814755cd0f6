export { chainOf } from './chain.ts';
export { findExpiries, quotedExpiries } from './expiries.ts';
export { rankEdges } from './ranking.ts';
export { chainTable, rankingTable } from './tables.ts';

import type { Family, RecordName, RecordSet } from './catalog.ts';
import type { Assessed, Provenance } from './envelope.ts';

/** An answer of `/v1/calculations/NAME`. Its status and its time mean what a record's do. */
export type Calculated<Body> = Provenance & Assessed<Body>;

/** The records that calculations may read. */
export const CALCULATED_FROM: readonly Family[] = [
  ...(['curve', 'smiles', 'local-vol', 'etp', 'equity'] as const),
  ...(['slv', 'slv:curve', 'analytics'] as const),
];

/** The calculations on the desk's books. They can take seconds, so they share a thread of their own. */
export const BOOK_CALCULATIONS: readonly string[] = ['what-if', 'hedges'];

/** The parts of a risk service's stored state that they read. See `riskStateKey`. */
export const RISK_STATE_PARTS = ['books', 'history', 'baseline', 'closing', 'touched'] as const;
export type RiskStatePart = (typeof RISK_STATE_PARTS)[number];

/** What one risk service has stored. */
export interface StoredRiskState {
  role: string;
  /** What its lease key holds now. */
  lease: string | null;
  /** A part that is not stored is absent, and its JSON is absent if the thread has that revision. */
  parts: { [Part in RiskStatePart]?: { revision: string; json?: string } };
}

/** What the gateway asks of its thread. */
export interface CalculationRequest {
  name: string;
  /** A parameter that is repeated is a list. */
  query: Record<string, string | string[]>;
  /** Every record that is published. */
  names: RecordName[];
  /** Those of them that the thread has not been sent as they now stand. */
  changed: RecordSet;
  /** Only for a calculation on books. */
  risk?: StoredRiskState[];
}

/** The body is JSON already, so that a large answer costs the gateway's own thread nothing. */
export interface ThreadAnswer {
  code: number;
  body: string;
  /** Present if the body is a file of CSV. */
  fileName?: string;
}

/** A thread that has just replaced another has none of what that one was sent. */
export type CalculationReply = ThreadAnswer | 'send everything';

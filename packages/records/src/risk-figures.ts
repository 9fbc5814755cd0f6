import type { Risk } from './risk.ts';

type Total = 'value' | 'netDelta' | 'blackNetDelta' | 'gamma' | 'blackGamma' | 'vega' | 'theta';

/** One of a book's totals, or null where the record has 0 only because no position has that figure. */
export function knownFigure(
  risk: Risk,
  field: Total | 'weightedVega' | 'rollCarry',
): number | null {
  return risk.unknown?.includes(field) ? null : (risk[field] ?? null);
}

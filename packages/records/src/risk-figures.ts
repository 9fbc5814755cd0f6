import type { PositionRisk, Risk } from './risk.ts';

type Total = 'value' | 'netDelta' | 'blackNetDelta' | 'gamma' | 'blackGamma' | 'vega' | 'theta';

/** One of a book's totals, or null where the record has 0 only because no position has that figure. */
export function knownFigure(
  risk: Omit<Risk, 'positions'>,
  field: Total | 'weightedVega' | 'rollCarry' | 'thetaToClose',
): number | null {
  return risk.unknown?.includes(field) ? null : (risk[field] ?? null);
}

/** Points that the S&P 500 usually moves with one of the VX futures. */
const INDEX_POINTS = 50;

/** Ranks positions by their delta, whichever market they are in. */
export function deltaSize({ delta, equityDelta }: PositionRisk): number {
  return Math.abs(delta ?? 0) + INDEX_POINTS * Math.abs(equityDelta ?? 0);
}

/** Whether `vega` adds up products whose volatilities move by different amounts. */
export function mixesScales({ vegaByUnderlying = [] }: Pick<Risk, 'vegaByUnderlying'>): boolean {
  return new Set(vegaByUnderlying.map(({ scale }) => scale)).size > 1;
}

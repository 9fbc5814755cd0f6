import type { ForwardVariance } from '../variance-curve.ts';
import { VIX_WINDOW } from '../vix-market.ts';

/** A stretch of the 30 days that VIX measures. */
export interface WindowCell {
  /** Years from VIX's expiry to its middle. */
  lag: number;
  /** Its part of the mean of VIX², as a variance. */
  share: number;
}

/** The cells are shortest at the start, where a fast factor still counts. */
export function windowCells(curve: ForwardVariance, t: number, count: number): WindowCell[] {
  const edge = (cell: number): number => VIX_WINDOW * (cell / count) ** 1.5;
  return Array.from({ length: count }, (_, cell) => {
    const [from, to] = [edge(cell), edge(cell + 1)];
    const share = (curve.mean(t + from, t + to) * (to - from)) / VIX_WINDOW;
    return { lag: (from + to) / 2, share };
  });
}

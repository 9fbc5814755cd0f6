import type { SmileQuote } from './vix-market.ts';

/** A model's misses in units of each quote's tolerance. */
export function smileResiduals(quotes: readonly SmileQuote[], timeValues: number[]): number[] {
  return quotes.map(({ timeValue, tolerance }, i) =>
    softened((timeValues[i] - timeValue) / tolerance),
  );
}

/**
 * Beyond one unit the square of a residual grows only linearly, so that a wing which a model
 * cannot reach does not spoil the rest.
 */
export function softened(miss: number): number {
  return miss * Math.sqrt(2 / (1 + Math.sqrt(1 + miss * miss)));
}

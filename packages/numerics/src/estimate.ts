/** A simulated figure. */
export interface Estimate {
  mean: number;
  standardError: number;
}

/** Σ tops / Σ bottoms, with its standard error across independent batches. */
export function ratioOfBatches(tops: Float64Array, bottoms: Float64Array): Estimate {
  const count = tops.length;
  const bottom = bottoms.reduce((sum, value) => sum + value, 0);
  const mean = tops.reduce((sum, top) => sum + top, 0) / bottom;
  const squares = tops.reduce((sum, top, batch) => sum + (top - mean * bottoms[batch]) ** 2, 0);
  return { mean, standardError: Math.sqrt((squares * count) / (count - 1)) / bottom };
}

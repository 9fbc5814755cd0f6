/** How much work goes into one price of a path product. */
export interface Resolution {
  /** Of a grid. */
  nodes: number;
  steps: number;
  /** How many of a simulation's batches of paths are used. */
  batchShare: number;
}

export const FINE: Resolution = { nodes: 200, steps: 48, batchShare: 1 };
/** For the many revaluations behind a value at risk, where only differences matter. */
export const COARSE: Resolution = { nodes: 70, steps: 14, batchShare: 0.25 };

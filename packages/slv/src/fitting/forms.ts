import type { JointSlab } from '@vixd/records';
import type { Interval } from '../engine/dynamics.ts';
import { NODES } from '../engine/levels.ts';
import { conditionalMean } from '../pricing/conditional-mean.ts';
import type { FactorForm } from '../settings.ts';

/** What the particles show of the basket's variance at the start of a stage, and what it should be. */
export interface Observation {
  interval: Interval;
  /** By the ETP's level: particles, and the even, odd and cross terms. */
  bins: Float32Array;
  /** The ETP's local variance, in the units of those terms. */
  wanted: Float64Array;
  correlation: number;
}

/** The table that gives the ETP its local variance, and the share of particles that it cannot. */
export interface Link {
  table: Pick<JointSlab, 'scales' | 'correlations'>;
  clipped: number;
  /** Averaged over particles. */
  correlation: number;
}

/** One way to make the futures give VXX its smile. */
export interface Form {
  link(observation: Observation): Link;
  /** Whether the link scales the futures' volatilities. */
  isScaled: boolean;
  /** How much of its correction the front future gets, given its share of the contracts. */
  profile(frontWeight: number): number;
  /** The part of a rise in the front future's volatility that the link takes back from it. */
  feedback: number;

  /** The largest correction of a log volatility. */
  limits: { VIX: number; VXX: number };
}

/** Tables are stored, and simulated, with three decimals. */
export function stored(value: number): number {
  // Adding zero turns -0, which JSON cannot hold, into 0.
  return Math.round(1000 * value) / 1000 + 0;
}

function clip(bins: Float32Array, wanted: Float64Array, low: number, high: number): Clipped {
  const values: number[] = [];
  let particles = 0;
  let outside = 0;
  let sum = 0;
  for (let node = 0; node < NODES; node++) {
    const value = Math.min(Math.max(wanted[node], low), high);
    values.push(stored(value));
    particles += bins[4 * node];
    sum += bins[4 * node] * value;
    if (value !== wanted[node]) outside += bins[4 * node];
  }
  return { values, clipped: outside / particles, mean: sum / particles };
}

interface Clipped {
  values: number[];
  clipped: number;
  mean: number;
}

const [LEAST_SCALE, LARGEST_SCALE] = [0.05, 10];

/**
 * Both futures' volatilities are scaled by a function of the ETP. A future then makes up for it
 * as it leaves the basket: VIX options fix its total variance, but not when that is realised.
 */
const scaled: Form = {
  link({ bins, wanted, correlation }) {
    const ratios = conditionalMean(bins, (node) => {
      const own = bins[4 * node + 1] + bins[4 * node + 2];
      return (own + 2 * correlation * bins[4 * node + 3]) / wanted[node];
    });
    const scales = ratios.map((ratio) => 1 / Math.sqrt(Math.max(ratio, 0)));
    const { values, clipped } = clip(bins, scales, LEAST_SCALE, LARGEST_SCALE);
    return { table: { scales: values }, clipped, correlation };
  },
  profile: (frontWeight) => 1 - frontWeight,
  isScaled: true,
  feedback: 0.7,

  limits: { VIX: 3, VXX: 1 },
};

/** Grasselli, Mazzoran and Pallavicini, 4.31. Its small corrections only remove numerical error. */
const localCorrelation: Form = {
  link({ interval, bins, wanted, correlation }) {
    // With one future in the basket, correlation does nothing.
    if (interval.frontWeight % 1 === 0) return { table: {}, clipped: 0, correlation };
    const own = conditionalMean(bins, (j) => (bins[4 * j + 1] + bins[4 * j + 2]) / wanted[j]);
    const cross = conditionalMean(bins, (j) => bins[4 * j + 3] / wanted[j]);
    const solved = own.map((ratio, node) => (1 - ratio) / (2 * cross[node]));
    const { values, clipped, mean } = clip(bins, solved, -1, 1);
    return { table: { correlations: values }, clipped, correlation: mean };
  },
  profile: () => 1,
  isScaled: false,
  feedback: 0,

  limits: { VIX: 1, VXX: 0.1 },
};

export const FORMS: Record<FactorForm, Form> = {
  scaled,
  'local-correlation': localCorrelation,
};

import type { Drift } from './drift.ts';
import { MAX_NODES, MAX_STEPS, type Kernel } from './kernel.ts';

/** A span of time with one slab of volatilities. */
export interface Interval {
  from: number;
  to: number;
  levels: readonly number[];
  /** Roughly the standard deviation of the log level at `to`. It sizes the grid. */
  deviation: number;
}

export interface Resolution {
  nodes: number;
  /** Time steps from a single point. An interval that adds less to the distribution takes fewer. */
  steps: number;
  /** How much further the grid reaches each way, in log level. It gains the nodes to do so. */
  reach: number;
}

const FAST = { nodes: 88, steps: 13 };
const FINE = { nodes: 200, steps: 26 };
/** A steep wing carries mass far beyond the last knot, and the edge of a grid would absorb it. */
export const MAX_REACH = 4;

/** The fit's own grid. One that is scaled up also reaches as far as any volatility needs. */
export function fitResolution(gridScale = 1): Resolution {
  const reach = gridScale > 1 ? MAX_REACH : 0;
  return { nodes: gridScale * FAST.nodes, steps: gridScale * FAST.steps, reach };
}

/** A grid with about a quarter of the error of the one that a slab was fitted on. */
export function fineResolution(reach: number, gridScale = 1): Resolution {
  return { nodes: gridScale * FINE.nodes, steps: gridScale * FINE.steps, reach };
}

/** Errors in vol points grow with the volatility, so above this one the resolution grows too. */
const ORDINARY_VOL = 0.9;
const MAX_REFINEMENT = 2.2;
const [MIN_DEVIATION, MAX_DEVIATION] = [1e-5, 2.5];

export function boundedDeviation(deviation: number): number {
  return Math.min(Math.max(deviation, MIN_DEVIATION), MAX_DEVIATION);
}

/** The deviation of the kernel's distribution at `from`, as far as it remains at `to`. */
export function inheritedDeviation(kernel: Kernel, drift: Drift, from: number, to: number): number {
  const atTheMoney = drift.persistence(from, to) * kernel.callAt(drift.forwardAt(from));
  const first = (Math.sqrt(2 * Math.PI) * atTheMoney) / drift.forwardAt(to);
  return first * (1 + (first * first) / 20);
}

/** Carries the kernel's distribution to a new grid, and lays out the steps across an interval. */
export function openInterval(
  kernel: Kernel,
  drift: Drift,
  interval: Interval,
  resolution: Resolution,
): void {
  const { from, to, levels, deviation } = interval;
  const forward = drift.forwardAt(to);
  const inheritedShare = inheritedDeviation(kernel, drift, from, to) / deviation;
  const vol = deviation / Math.sqrt(to);
  const refinement = Math.min(Math.sqrt(Math.max(vol / ORDINARY_VOL, 1)), MAX_REFINEMENT);

  // The upper tail is a power law, since λ is high there, so the grid reaches much further up.
  const down = Math.max(Math.log(forward / levels[0]), deviation) + 0.1 + 2.5 * deviation;
  const up = Math.max(Math.log(levels[levels.length - 1] / forward), deviation) + 2 + 2 * deviation;
  const width = (1.6 * deviation) / (1 + deviation);
  const { reach } = resolution;
  const span = (extra: number): number =>
    Math.asinh((down + extra) / width) + Math.asinh((up + extra) / width);
  const wanted = refinement * resolution.nodes * (reach > 0 ? span(reach) / span(0) : 1);
  const nodes = Math.min(Math.round(wanted), MAX_NODES);
  kernel.regrid(forward, drift.persistence(from, to), width, down + reach, up + reach, nodes);
  kernel.levels.set(levels);
  kernel.beginSteps(levels.length);
  addSteps(kernel, drift, interval, refinement * resolution.steps, inheritedShare);
}

/**
 * Steps start short and implicit, while the kink of the payoff or of the last slab's edge smooths
 * out. They shorten again where reversion makes the end of the interval count for more.
 */
function addSteps(
  kernel: Kernel,
  drift: Drift,
  { from, to }: Interval,
  fullSteps: number,
  inheritedShare: number,
): void {
  const forward = drift.forwardAt(to);
  const forgetting = Math.max(-Math.log(drift.persistence(from, to)), 1e-6);
  const freshVariance = Math.max(1 - inheritedShare ** 2, 0);
  const wanted = fullSteps * (0.2 + 0.8 * freshVariance ** 2 + 0.2 * forgetting);
  const steps = Math.min(Math.ceil(wanted), MAX_STEPS);
  const implicitSteps = inheritedShare < 0.3 ? 2 : 1;
  const bias = Math.min(0.9 * forgetting, 5);
  const stretch = Math.expm1(bias);
  let start = from;
  for (let step = 1; step <= steps; step++) {
    const graded = (step / steps) * Math.sqrt(step / steps);
    const end = from + ((to - from) * Math.log1p(graded * stretch)) / bias;
    const middle = (start + end) / 2;
    const scale = drift.persistence(middle, to);
    const shift = forward - scale * drift.forwardAt(middle);
    kernel.addStep(end - start, step <= implicitSteps ? 1 : 0.5, shift, scale);
    start = end;
  }
}

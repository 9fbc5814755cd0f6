import type { Drift } from './drift.ts';
import { MAX_STEPS, type Kernel } from './kernel.ts';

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
}

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

/** The deviation of a lognormal level whose call at the money is this share of its forward. */
export function deviationOf(callShare: number): number {
  const first = ROOT_TWO_PI * callShare;
  return first * (1 + (first * first) / 20);
}

/** The deviation of the kernel's distribution at `from`, as far as it remains at `to`. */
export function inheritedDeviation(kernel: Kernel, drift: Drift, from: number, to: number): number {
  const atTheMoney = kernel.callAt(drift.forwardAt(from));
  return deviationOf((drift.persistence(from, to) * atTheMoney) / drift.forwardAt(to));
}

/** Carries the kernel's distribution to a new grid, and lays out the steps across an interval. */
export function openInterval(
  kernel: Kernel,
  drift: Drift,
  { from, to, levels, deviation }: Interval,
  resolution: Resolution,
): void {
  const forward = drift.forwardAt(to);
  const persistence = drift.persistence(from, to);
  const inherited = inheritedDeviation(kernel, drift, from, to);
  const down = Math.max(Math.log(forward / levels[0]), deviation) + 0.1 + 2.5 * deviation;
  const up =
    Math.max(Math.log(levels[levels.length - 1] / forward), deviation) + 1 + 3.5 * deviation;
  kernel.regrid(forward, persistence, 0.6 * deviation, down, up, resolution.nodes);
  kernel.levels.set(levels);
  kernel.beginSteps(levels.length);

  const freshShare = Math.max(1 - (inherited / deviation) ** 2, 0);
  const forgetting = Math.max(-Math.log(persistence), 1e-6);
  const wanted = resolution.steps * (0.3 + (1 - 0.3) * freshShare + 0.15 * forgetting);
  const steps = Math.min(Math.ceil(wanted), MAX_STEPS);
  // Steps start short, while the kink of the payoff or of the last slab's end smooths out. They
  // shorten again where reversion makes the end of the interval count for more.
  const bias = 0.5 * forgetting;
  const grading = 1.5 + 0.5 * freshShare;
  let start = from;
  for (let step = 1; step <= steps; step++) {
    const share = Math.log1p((step / steps) ** grading * Math.expm1(bias)) / bias;
    const end = from + share * (to - from);
    const middle = (start + end) / 2;
    const scale = drift.persistence(middle, to);
    const implicitness = step <= (inherited < 0.3 * deviation ? 2 : 1) ? 1 : 0.5;
    kernel.addStep(end - start, implicitness, forward - scale * drift.forwardAt(middle), scale);
    start = end;
  }
}

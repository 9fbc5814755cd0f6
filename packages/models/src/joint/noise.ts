import { createRandom, inverseNormalCdf, type Random } from '@vixd/numerics';

export interface Step {
  from: number;
  to: number;
}

/** The roots of these primes step a lattice through each Brownian motion's broadest moves. */
const PRIMES = [
  [2, 5, 11, 17, 23, 31, 41, 47, 59, 67, 73, 83],
  [3, 7, 13, 19, 29, 37, 43, 53, 61, 71, 79, 89],
];

/**
 * The draws that every simulation in one fit shares, so that prices are smooth in the parameters.
 * Paths come in opposite pairs, and are built by Brownian bridge from quasi-random numbers.
 */
export class Noise {
  readonly paths: number;
  readonly seed: number;
  readonly #steps: number;
  readonly #known = new Map<string, Float32Array[]>();

  constructor({ paths, steps, seed }: { paths: number; steps: number; seed: number }) {
    this.paths = paths;
    this.seed = seed;
    this.#steps = steps;
  }

  /** Even in the root of time, since a short option's skew forms early. One ends at each time. */
  stepsThrough(times: readonly number[]): Step[] {
    const ends = [...new Set(times)].sort((a, b) => a - b);
    const perRoot = this.#steps / Math.sqrt(ends[ends.length - 1]);
    const steps: Step[] = [];
    let from = 0;
    for (const end of ends) {
      const [low, high] = [Math.sqrt(from), Math.sqrt(end)];
      const count = Math.max(1, Math.round(perRoot * (high - low)));
      for (let step = 1; step <= count; step++) {
        const to = step === count ? end : (low + ((high - low) * step) / count) ** 2;
        steps.push({ from, to });
        from = to;
      }
    }
    return steps;
  }

  /** Standard normal moves of one of two independent Brownian motions, by step and path. */
  shocks(steps: readonly Step[], driver: number): Float32Array[] {
    const key = `${driver} ${steps.map(({ to }) => to).join()}`;
    let shocks = this.#known.get(key);
    if (!shocks) {
      const random = createRandom(2 * this.seed + driver);
      shocks = bridge(steps, this.paths / 2, PRIMES[driver], random);
      this.#known.set(key, shocks);
    }
    return shocks;
  }
}

function bridge(
  steps: readonly Step[],
  pairs: number,
  primes: number[],
  random: Random,
): Float32Array[] {
  const times = [0, ...steps.map(({ to }) => to)];
  const levels = times.map(() => new Float64Array(pairs));
  let dimension = 0;
  const draw = (into: Float64Array): Float64Array => {
    if (dimension >= primes.length) return random.fillNormal(into);
    const [stride, shift] = [Math.sqrt(primes[dimension++]), random.uniform()];
    for (let i = 0; i < pairs; i++) into[i] = inverseNormalCdf((shift + i * stride) % 1);
    return into;
  };

  const last = steps.length;
  levels[last] = draw(levels[last]).map((normal) => normal * Math.sqrt(times[last]));
  const spans = [[0, last]];
  for (const [left, right] of spans) {
    if (right - left < 2) continue;
    const middle = (left + right) >> 1;
    const share = (times[middle] - times[left]) / (times[right] - times[left]);
    const deviation = Math.sqrt(share * (times[right] - times[middle]));
    const [before, level, after] = [levels[left], draw(levels[middle]), levels[right]];
    for (let i = 0; i < pairs; i++) {
      level[i] = before[i] + share * (after[i] - before[i]) + deviation * level[i];
    }
    spans.push([left, middle], [middle, right]);
  }

  return steps.map(({ from, to }, step) => {
    const shocks = new Float32Array(2 * pairs);
    const [before, after, scale] = [levels[step], levels[step + 1], 1 / Math.sqrt(to - from)];
    for (let i = 0; i < pairs; i++) {
      shocks[2 * i] = scale * (after[i] - before[i]);
      shocks[2 * i + 1] = -shocks[2 * i];
    }
    return shocks;
  });
}

import { complex, type Complex } from '../complex.ts';

/** VIX at one expiry. */
export interface VixLaw {
  future: number;
  timeValues: (moneyness: readonly number[]) => number[];
}

/** The values that the variance of VIX's 30 days can take. With no weights they are equally likely. */
export interface Outcomes {
  variances: Float64Array;
  weights?: Float64Array;
}

export function lawOfOutcomes({ variances, weights }: Outcomes): VixLaw {
  const count = variances.length;
  const chances = weights ?? new Float64Array(count).fill(1 / count);
  const levels = new Float64Array(count);
  let future = 0;
  for (let i = 0; i < count; i++) {
    levels[i] = 100 * Math.sqrt(Math.max(variances[i], 0));
    future += chances[i] * levels[i];
  }
  const timeValue = (share: number): number => {
    const [strike, sign] = [share * future, share < 1 ? -1 : 1];
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const gain = sign * (levels[i] - strike);
      sum += chances[i] * (gain + Math.abs(gain));
    }
    return sum / 2 / future;
  };
  return { future, timeValues: (moneyness) => moneyness.map(timeValue) };
}

/** The variance of VIX's 30 days is `floor` plus a part X that is not negative. */
export interface VarianceTransform {
  floor: number;
  /** Of X. */
  mean: number;
  /** The logarithm of E[exp(-s X)]. */
  logLaplace: (s: Complex) => Complex;
}

export function lawOfTransform(transform: VarianceTransform, isFine: boolean): VixLaw {
  const { floor, mean, logLaplace } = transform;
  const exponents = rootNodes(floor + mean).map((s) => logLaplace(complex(s)).re - s * floor);
  return {
    future: 100 * meanRoot(floor + mean, floor + mean, (node) => exponents[node]),
    timeValues: (moneyness) => lawOfOutcomes(outcomesOf(transform, isFine)).timeValues(moneyness),
  };
}

const ROOT_NODES = Array.from({ length: 16 }, (_, node) => Math.exp(node - 7));

/** Where `meanRoot` reads the transform of a variable of about this size. */
export function rootNodes(size: number): number[] {
  return ROOT_NODES.map((node) => node / size);
}

/** E√Y = ∫ (1 - E exp(-sY)) s^(-3/2) ds / 2√π, taken as its distance from the root of the mean. */
export function meanRoot(mean: number, size: number, logLaplace: (node: number) => number): number {
  let convexity = 0;
  ROOT_NODES.forEach((s, node) => {
    convexity += (Math.exp(logLaplace(node)) - Math.exp((-s * mean) / size)) / Math.sqrt(s);
  });
  return Math.sqrt(mean) - (convexity * Math.sqrt(size / Math.PI)) / 2;
}

/** The outcomes reach this many standard deviations from the mean. */
const REACH = { below: 6, above: 40 };

/** The law on a grid that prices a call on X rightly at every node. */
function outcomesOf(transform: VarianceTransform, isFine: boolean): Outcomes {
  const { floor, mean, logLaplace } = transform;
  const deviation = 100 * mean * Math.sqrt(2 * (logLaplace(complex(0.01 / mean)).re + 0.01));
  const count = isFine ? 64 : 20;
  // The nodes are closest about the median, and even in the root of X near zero.
  const width = Math.min(deviation / Math.sqrt(mean), Math.sqrt(mean)) / 3;
  const centre = Math.sqrt(mean) / Math.hypot(1, deviation / mean / 2);
  const placeOf = (x: number): number => Math.asinh((Math.sqrt(Math.max(x, 0)) - centre) / width);
  const low = placeOf(mean - REACH.below * deviation);
  const high = placeOf(mean + REACH.above * deviation);
  const nodes = Float64Array.from(
    { length: count + 1 },
    (_, node) => (centre + width * Math.sinh(low + ((high - low) * node) / count)) ** 2,
  );
  const terms = (isFine ? 18 : 8) + Math.min(Math.ceil((1.5 * mean) / deviation), 200);
  const calls = nodes.map((x, node) =>
    node === 0 ? mean - x : node === count ? 0 : callOn(transform, x, terms),
  );
  const beyond = (node: number): number =>
    node < 0
      ? 1
      : node === count
        ? 0
        : (calls[node] - calls[node + 1]) / (nodes[node + 1] - nodes[node]);
  return {
    variances: nodes.map((x) => floor + x),
    weights: nodes.map((_, node) => beyond(node - 1) - beyond(node)),
  };
}

/** Aliases are exp(-DAMPING) times a call three times as far out. */
const DAMPING = 11;
/** Euler's weights on the last terms of an alternating series. */
const TAPER = [1023, 1013, 968, 848, 638, 386, 176, 56, 11, 1].map((sum) => sum / 1024);

/** E(X - strike)⁺, by Abate and Whitt's (1995) inversion of its Laplace transform in the strike. */
function callOn({ mean, logLaplace }: VarianceTransform, strike: number, terms: number): number {
  const re = DAMPING / 2 / strike;
  let sum = 0;
  for (let k = 0; k < terms + TAPER.length; k++) {
    const im = (Math.PI * k) / strike;
    const exponent = logLaplace(complex(re, im));
    const size = Math.exp(exponent.re);
    const top = complex(
      size * Math.cos(exponent.im) - 1 + re * mean,
      size * Math.sin(exponent.im) + im * mean,
    );
    const term = (top.re * (re * re - im * im) + top.im * 2 * re * im) / (re * re + im * im) ** 2;
    sum += (k === 0 ? 0.5 : k < terms ? 1 : TAPER[k - terms]) * (k % 2 === 0 ? term : -term);
  }
  return (Math.exp(DAMPING / 2) * sum) / strike;
}

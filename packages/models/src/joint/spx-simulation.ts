import { normalCdf, normalPdf, Spline } from '@vixd/numerics';
import type { SmileRequest } from '../model.ts';
import { lognormalTimeValue, volOfTimeValue } from '../time-value.ts';
import type { Noise, Step } from './noise.ts';

/** A model's volatility on every path, from time zero. */
export interface VolatilityPaths {
  /** Of the index with each independent Brownian motion that drives the volatility: one or two. */
  correlations: readonly number[];
  /** Times at which the dynamics change, so that a step must end there. */
  breaks?: readonly number[];
  /** Writes the volatility over the step, adds any jumps to `logs`, and moves to the step's end. */
  advance: (step: Step, shocks: Float32Array[], vols: Float64Array, logs: Float64Array) => void;
}

/** A smile with more strikes is priced at this many, and its volatility is interpolated. */
const MOST_STRIKES = 25;

/**
 * SPX's smiles under any model of its volatility. Given the volatility's path the index is lognormal
 * (Romano and Touzi 1997), so its own noise is never drawn.
 */
export function simulateSpx(
  model: VolatilityPaths,
  smiles: readonly SmileRequest[],
  noise: Noise,
): number[][] {
  const { correlations, breaks = [] } = model;
  const times = smiles.map(({ t }) => t);
  const steps = noise.stepsThrough([...times, ...breaks.filter((t) => t < Math.max(...times))]);
  const drivers = correlations.map((_, driver) => noise.shocks(steps, driver));
  const explained = correlations.reduce((sum, rho) => sum + rho * rho, 0);
  const [vols, logs, variances] = [0, 1, 2].map(() => new Float64Array(noise.paths));

  let next = 0;
  return smiles.map(({ t, moneyness }) => {
    for (; next < steps.length && steps[next].to <= t; next++) {
      const shocks = drivers.map((driver) => driver[next]);
      model.advance(steps[next], shocks, vols, logs);
      diffuse({ vols, logs, variances }, shocks, correlations, steps[next].to - steps[next].from);
    }
    const price = mixedTimeValues(logs, variances, explained);
    return moneyness.length > MOST_STRIKES ? interpolated(price, moneyness) : price(moneyness);
  });
}

function diffuse(
  { vols, logs, variances }: Record<'vols' | 'logs' | 'variances', Float64Array>,
  [first, second = first]: Float32Array[],
  [rho1, rho2 = 0]: readonly number[],
  years: number,
): void {
  const [move1, move2] = [rho1 * Math.sqrt(years), rho2 * Math.sqrt(years)];
  for (let path = 0; path < vols.length; path++) {
    logs[path] += vols[path] * (move1 * first[path] + move2 * second[path]);
    variances[path] += vols[path] * vols[path] * years;
  }
}

const NODES_PER_DEVIATION = 128;
const LAST_NODE = 6 * NODES_PER_DEVIATION;
/** Bachelier's time value, by the strike's distance from the forward in standard deviations. */
const NORMAL_TIME_VALUES = Float64Array.from({ length: LAST_NODE + 1 }, (_, node) => {
  const distance = node / NODES_PER_DEVIATION;
  return normalPdf(distance) - distance * normalCdf(-distance);
});

/**
 * Black's time value is Bachelier's in the logarithms, times √(FK) exp(-s²/24), to within s²/12 of
 * itself. What the volatility leaves unexplained, s, is a few hundredths, and a table is ten times
 * faster. The forwards are scaled to a mean of 1, so parity is exact.
 */
function mixedTimeValues(
  logs: Float64Array,
  variances: Float64Array,
  explained: number,
): (moneyness: readonly number[]) => number[] {
  const count = logs.length;
  const [centres, forwards, sizes, perNode] = [0, 1, 2, 3].map(() => new Float64Array(count));
  let mean = 0;
  for (let path = 0; path < count; path++) {
    centres[path] = logs[path] - (explained * variances[path]) / 2;
    mean += (forwards[path] = Math.exp(centres[path])) / count;
  }
  const logMean = Math.log(mean);
  for (let path = 0; path < count; path++) {
    const variance = (1 - explained) * variances[path];
    centres[path] -= logMean;
    forwards[path] /= mean;
    sizes[path] = Math.sqrt(forwards[path] * variance) / (1 + variance / 24);
    perNode[path] = NODES_PER_DEVIATION / Math.sqrt(variance);
  }
  const timeValue = (strike: number): number => {
    const [logStrike, sign] = [Math.log(strike), strike < 1 ? -1 : 1];
    let intrinsic = 0;
    let rest = 0;
    for (let path = 0; path < count; path++) {
      const gain = sign * (forwards[path] - strike);
      intrinsic += gain + Math.abs(gain);
      const position = Math.abs(centres[path] - logStrike) * perNode[path];
      if (!(position < LAST_NODE)) continue;
      const node = position | 0;
      const left = NORMAL_TIME_VALUES[node];
      rest += sizes[path] * (left + (position - node) * (NORMAL_TIME_VALUES[node + 1] - left));
    }
    return (intrinsic / 2 + Math.sqrt(strike) * rest) / count;
  };
  return (moneyness) => moneyness.map(timeValue);
}

function interpolated(
  price: (moneyness: readonly number[]) => number[],
  moneyness: readonly number[],
): number[] {
  const [low, high] = [Math.min(...moneyness), Math.max(...moneyness)];
  const nodes = Array.from(
    { length: MOST_STRIKES },
    (_, node) => low + ((high - low) * node) / (MOST_STRIKES - 1),
  );
  const deviations = price(nodes).map((value, i) => volOfTimeValue(value, nodes[i], 1));
  if (deviations.includes(null)) return price(moneyness);
  const smile = new Spline(nodes, deviations as number[]);
  return moneyness.map((strike) => lognormalTimeValue(strike, smile.at(strike).value ** 2));
}

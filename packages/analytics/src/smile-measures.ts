import type { FittedSmile, Smile } from '@vixd/local-vol';
import { findRoot, inverseNormalCdf } from '@vixd/numerics';
import { measureSwaps } from './swaps.ts';
import type { OptionSpec } from '@vixd/market';
import type { Density, SmileMeasures } from '@vixd/records';

/** Skew is read this many standard deviations either side of the forward. */
const SKEW_SPAN = 0.25;

/** The density of a chain with more strikes than this is read at every few of them. */
const MOST_LEVELS = { volatility: Infinity, equity: 30 };

export function measureSmile({ slice, smile }: FittedSmile, spec: OptionSpec): SmileMeasures {
  const { expiry, root, t, forward, atmVol } = slice;
  const hasShape = smile !== undefined && smile.strikes.length >= 3;
  return {
    expiry,
    t,
    forward,
    atmVol,
    skew: hasShape ? skewOf(smile) : null,
    riskReversal: hasShape ? riskReversalOf(smile) : null,
    density: hasShape ? densityOf(smile, MOST_LEVELS[spec.complex]) : null,
    ...(root && { root }),
    ...(spec.forward === 'carry' && { swaps: hasShape ? measureSwaps(smile) : null }),
  };
}

export function skewOf(smile: Smile): number | null {
  const { forward, t } = smile;
  const [lowest, highest] = smile.quotedRange;
  if (forward < lowest || forward > highest) return null;
  const step = Math.exp(SKEW_SPAN * smile.volAt(forward) * Math.sqrt(t));
  const [low, high] = [Math.max(lowest, forward / step), Math.min(highest, forward * step)];
  return (smile.volAt(high) - smile.volAt(low)) / Math.log(high / low);
}

function riskReversalOf(smile: Smile): number | null {
  const [call, put] = [volAtCallDelta(smile, 0.25), volAtCallDelta(smile, 0.75)];
  return call === undefined || put === undefined ? null : call - put;
}

/** Undefined if that delta lies beyond the quoted strikes. */
function volAtCallDelta(smile: Smile, delta: number): number | undefined {
  const target = inverseNormalCdf(delta);
  const miss = (strike: number): number => {
    const deviation = smile.volAt(strike) * Math.sqrt(smile.t);
    return Math.log(smile.forward / strike) / deviation + deviation / 2 - target;
  };
  const [lower, upper] = smile.quotedRange;
  const strike = findRoot(miss, { lower, upper });
  return strike && smile.volAt(strike);
}

/** Breeden and Litzenberger (1978): the second derivative of the call price in the strike. */
function densityOf(smile: Smile, mostLevels: number): Density {
  const stride = Math.max(Math.ceil(smile.strikes.length / mostLevels), 1);
  const strikes = smile.strikes.filter((_, index) => index % stride === 0);
  const calls = strikes.map((strike) => smile.priceAt(strike, 'C'));
  const exceeding = strikes
    .slice(1)
    .map((strike, below) => (calls[below] - calls[below + 1]) / (strike - strikes[below]));
  const levels = strikes.slice(1, -1);
  // The fitted prices are convex, so only rounding can take a probability below zero.
  const values = levels.map((_, index) => {
    const width = (strikes[index + 2] - strikes[index]) / 2;
    return Math.max(0, exceeding[index] - exceeding[index + 1]) / width;
  });
  const [below, above] = [1 - exceeding[0], exceeding[exceeding.length - 1]];
  return { levels, values, below: Math.max(0, below), above: Math.max(0, above) };
}

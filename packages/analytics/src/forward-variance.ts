import type { FittedSmile, Smile } from '@vixd/local-vol';
import { gaussLegendre, interpolate, normalCdf } from '@vixd/numerics';
import type { ForwardVariance, VarianceTerm } from '@vixd/records';
import { THIRTY_DAYS } from './cboe-variance.ts';

const RULE = gaussLegendre(4);

/**
 * E[VIX²] is the forward squared plus twice the integral of the out-of-the-money options over
 * their strikes (Gatheral 2019; Bergomi 2014). SPX options price the same variance.
 */
export function measureForwardVariance(
  { slice, smile }: FittedSmile,
  spxTerms: readonly VarianceTerm[],
): ForwardVariance | undefined {
  const { expiry, t, forward } = slice;
  if (!smile?.strikes.length) return undefined;
  const quoted = quotedStrip(smile);
  const beyond = lowerTail(smile) + upperTail(smile);
  const level = Math.sqrt(forward ** 2 + quoted + beyond);
  const swapLevel = forwardSwapLevel(spxTerms, t);
  return {
    expiry,
    t,
    forward,
    variance: (level / 100) ** 2,
    level,
    convexity: level - forward,
    extrapolated: beyond / (quoted + beyond),
    swapLevel,
    gap: swapLevel === null ? null : level - swapLevel,
  };
}

export function describeThinStrips(variances: readonly ForwardVariance[]): string[] {
  const thin = variances
    .filter(({ extrapolated }) => extrapolated > 0.5)
    .map(({ expiry }) => expiry);
  if (thin.length === 0) return [];
  return [`Most of the convexity of ${thin.join(', ')} is extrapolated beyond the quoted strikes.`];
}

function quotedStrip(smile: Smile): number {
  const { forward, strikes } = smile;
  const [lowest, highest] = smile.quotedRange;
  const kink = forward > lowest && forward < highest ? [forward] : [];
  const edges = [...strikes, ...kink].sort((a, b) => a - b);
  let integral = 0;
  for (let index = 1; index < edges.length; index++) {
    const half = (edges[index] - edges[index - 1]) / 2;
    const centre = edges[index] - half;
    RULE.nodes.forEach((node, point) => {
      integral += half * RULE.weights[point] * smile.priceAt(centre + half * node);
    });
  }
  return 2 * integral;
}

function lowerTail(smile: Smile): number {
  const { forward } = smile;
  const [lowest] = smile.quotedRange;
  const vol = smile.volAt(lowest);
  const puts = squaredPayoff(smile, { strike: Math.min(lowest, forward), vol, side: -1 });
  if (lowest <= forward) return puts;
  const calls = (strike: number): number => squaredPayoff(smile, { strike, vol, side: 1 });
  return puts + calls(forward) - calls(lowest);
}

function upperTail(smile: Smile): number {
  const { forward } = smile;
  const [, highest] = smile.quotedRange;
  const vol = smile.volAt(highest);
  const calls = squaredPayoff(smile, { strike: Math.max(highest, forward), vol, side: 1 });
  if (highest >= forward) return calls;
  const puts = (strike: number): number => squaredPayoff(smile, { strike, vol, side: -1 });
  return calls + puts(forward) - puts(highest);
}

/** A call's (side 1) or put's payoff squared, at one volatility: twice the integral beyond `strike`. */
function squaredPayoff(
  { forward, t }: Smile,
  { strike, vol, side }: { strike: number; vol: number; side: 1 | -1 },
): number {
  const deviation = vol * Math.sqrt(t);
  const d1 = Math.log(forward / strike) / deviation + deviation / 2;
  const value =
    forward ** 2 * Math.exp(deviation ** 2) * normalCdf(side * (d1 + deviation)) -
    2 * strike * forward * normalCdf(side * d1) +
    strike ** 2 * normalCdf(side * (d1 - deviation));
  return Math.max(0, value);
}

/** Null unless SPX expiries span the 30 days after `t`, with variance rising across them. */
function forwardSwapLevel(terms: readonly VarianceTerm[], t: number): number | null {
  const [start, end] = [totalVarianceAt(terms, t), totalVarianceAt(terms, t + THIRTY_DAYS)];
  if (start === undefined || end === undefined || end <= start) return null;
  return 100 * Math.sqrt((end - start) / THIRTY_DAYS);
}

function totalVarianceAt(terms: readonly VarianceTerm[], t: number): number | undefined {
  const times = terms.map((term) => term.t);
  if (times.length < 2 || t < times[0] || t > times[times.length - 1]) return undefined;
  return interpolate(
    times,
    terms.map((term) => term.t * term.variance),
    t,
  );
}

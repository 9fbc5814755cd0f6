/**
 * One simulation answers for every shock. A move in the underlying multiplies the paths, and a
 * change in volatility or in the time left multiplies their log returns by a "stretch".
 */

import { inverseNormalCdf, type Estimate } from '@vixd/numerics';

/** Paths are summarised at stretches this far apart in the logarithm, and 1 is among them. */
const SPACING = 0.1;
const SMALLEST_STRETCH = 0.01;

export class StretchedPaths<Summary> {
  readonly #summarise: (stretch: number) => Summary;
  readonly #summaries = new Map<number, Summary>();

  constructor(summarise: (stretch: number) => Summary) {
    this.#summarise = summarise;
  }

  estimate(stretch: number, measure: (summary: Summary) => Estimate): Estimate {
    const place = Math.log(Math.max(stretch, SMALLEST_STRETCH)) / SPACING;
    const below = Math.floor(place);
    const lower = measure(this.#at(below));
    if (place === below) return lower;
    const upper = measure(this.#at(below + 1));
    const share = Math.expm1((place - below) * SPACING) / Math.expm1(SPACING);
    return {
      mean: lower.mean + share * (upper.mean - lower.mean),
      standardError: lower.standardError + share * (upper.standardError - lower.standardError),
    };
  }

  #at(node: number): Summary {
    const summary = this.#summaries.get(node) ?? this.#summarise(Math.exp(node * SPACING));
    this.#summaries.set(node, summary);
    return summary;
  }
}

/** What paths whose true mean is 1 have for a mean. Scaled to this, they keep their own noise. */
export function meanGrowth(logReturns: Float64Array): number {
  return logReturns.reduce((sum, logReturn) => sum + Math.exp(logReturn), 0) / logReturns.length;
}

/** Each path's stretched growth, scaled to a mean of `wanted`, and the logarithm of what was divided out. */
export function stretchGrowth(
  logReturns: Float64Array,
  stretch: number,
  wanted = 1,
): { growth: Float64Array; logMean: number } {
  const growth = logReturns.map((logReturn) => Math.exp(stretch * logReturn));
  const mean = growth.reduce((sum, value) => sum + value, 0) / growth.length / wanted;
  return { growth: growth.map((value) => value / mean), logMean: Math.log(mean) };
}

/** The deviation at which Black's formula gives the stretched paths' price at the money. */
export function blackDeviation(logReturns: Float64Array, stretch: number): number {
  const { growth } = stretchGrowth(logReturns, stretch);
  const put = growth.reduce((sum, level) => sum + Math.max(1 - level, 0), 0) / growth.length;
  return 2 * inverseNormalCdf((1 + put) / 2);
}

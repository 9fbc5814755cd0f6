/**
 * One simulation answers for every shock. A move in the underlying multiplies the paths, and a
 * change in volatility or in the time left multiplies their log returns by a "stretch".
 */

import type { Estimate } from '@vixd/numerics';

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

/** Each path's stretched growth, scaled to a mean of 1, and the logarithm of what was divided out. */
export function stretchGrowth(
  logReturns: Float64Array,
  stretch: number,
): { growth: Float64Array; logMean: number } {
  const growth = logReturns.map((logReturn) => Math.exp(stretch * logReturn));
  const mean = growth.reduce((sum, value) => sum + value, 0) / growth.length;
  return { growth: growth.map((value) => value / mean), logMean: Math.log(mean) };
}

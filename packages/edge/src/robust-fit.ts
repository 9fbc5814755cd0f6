import { NormalEquations, type Observation, type Regression } from './regression.ts';

export interface Problem {
  size: number;
  /** With half spreads for their noise. */
  observations: readonly Observation[];
  /** Those that are too weak, one by one, to make another look wrong. */
  isSlight: (observation: Observation) => boolean;
  /** At a roughness of one. */
  smoothness: readonly Observation[];
  /** What is known before any quote. */
  beliefs: readonly Observation[];
}

export interface RobustFit {
  regression: Regression;
  /** How far mids stray from the smile, in half spreads. */
  scatter: number;
  /** The observations in the fit, with that scatter in their noise. Outliers are absent. */
  fitted: Map<Observation, Observation>;
}

interface Scales {
  scatter: number;
  roughness: number;
}

/** What is expected of a market, and by what factor's logarithm that may be wrong. */
const USUAL: Scales = { scatter: 0.3, roughness: 0.5 };
const DOUBT: Scales = { scatter: 0.5, roughness: 0.7 };
/** With less scatter than this, a mid could be an outlier while the smile lies inside its spread. */
const LEAST_SCREENING_SCATTER = 0.35;
/** In standard deviations. */
export const OUTLIER = 3;
const MOST_OUTLIERS = 0.3;
const MOST_ROUNDS = 25;

/**
 * Fits a smile whose scatter and roughness are those that make the quotes most likely. Outliers are
 * first sought at the usual scales, since a fit that may choose its own would bend to hide them.
 */
export function fitRobustly(problem: Problem): RobustFit | undefined {
  const { size, observations, isSlight } = problem;
  const smoothness = new NormalEquations(size, problem.smoothness);
  const beliefs = new NormalEquations(size, problem.beliefs);
  const solve = (quotes: NormalEquations, { scatter, roughness }: Scales): Regression | undefined =>
    new NormalEquations(size).add(beliefs).add(smoothness, roughness).add(quotes, scatter).solve();

  /** One at a time, the worst first: a wrong quote makes its neighbours look wrong until it is gone. */
  const screen = (scales: Scales): Observation[] => {
    const scatter = Math.max(scales.scatter, LEAST_SCREENING_SCATTER);
    const fewest = (1 - MOST_OUTLIERS) * observations.length;
    let kept = [...observations];
    for (let round = 0; round < MOST_ROUNDS && kept.length > fewest; round++) {
      const regression = solve(new NormalEquations(size, kept), { ...scales, scatter });
      if (!regression) break;
      const surprises = kept.map((one) =>
        Math.abs(regression.surpriseOf(withScatter(one, scatter), true)),
      );
      const largest = Math.max(...surprises);
      if (!(largest > OUTLIER)) break;
      const worst = kept[surprises.indexOf(largest)];
      const alike = isSlight(worst) ? Math.max(largest / 2, OUTLIER) : Infinity;
      kept = kept.filter((one, i) => one !== worst && !(isSlight(one) && surprises[i] > alike));
    }
    return kept;
  };

  const likeliest = (quotes: NormalEquations, start: Scales): Scales =>
    descend(start, (scales) => {
      const regression = solve(quotes, scales);
      if (!regression) return Infinity;
      const cost = (scale: keyof Scales, count: number): number =>
        2 * count * Math.log(scales[scale]) +
        (Math.log(scales[scale] / USUAL[scale]) / DOUBT[scale]) ** 2;
      const { misfit, logDeterminant } = regression;
      const ofScales = cost('scatter', quotes.count) + cost('roughness', smoothness.count);
      return misfit + logDeterminant + ofScales;
    });

  const first = likeliest(new NormalEquations(size, screen(USUAL)), USUAL);
  const kept = screen(first);
  const quotes = new NormalEquations(size, kept);
  const scales = likeliest(quotes, first);
  const regression = solve(quotes, scales);
  const { scatter } = scales;
  const fitted = new Map(kept.map((one) => [one, withScatter(one, scatter)]));
  return regression && { regression, scatter, fitted };
}

function withScatter(
  { columns, weights, value, noise }: Observation,
  scatter: number,
): Observation {
  return { columns, weights, value, noise: scatter * noise };
}

const STEPS: Scales = { scatter: 1.2, roughness: 1.5 };
const MOST_STEPS = 12;

/** Steps each scale in turn for as long as the cost falls. */
function descend(start: Scales, costOf: (scales: Scales) => number): Scales {
  let [best, lowest] = [start, costOf(start)];
  for (const scale of ['scatter', 'roughness'] as const) {
    for (const factor of [1 / STEPS[scale], STEPS[scale]]) {
      let steps = 0;
      for (; steps < MOST_STEPS; steps++) {
        const trial = { ...best, [scale]: best[scale] * factor };
        const cost = costOf(trial);
        if (!(cost < lowest)) break;
        [best, lowest] = [trial, cost];
      }
      if (steps > 0) break;
    }
  }
  return best;
}

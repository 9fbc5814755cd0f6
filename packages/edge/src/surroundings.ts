import type { StrikeEvidence } from './evidence.ts';
import { OUTLIER, type RobustFit } from './robust-fit.ts';

/** How the fit does around one strike. */
export interface Surroundings {
  /** How much worse than on the whole. */
  widening: number;
  /** The half spread of the nearest quotes, as a share of their volatility. */
  width: number;
}

/** Why the other strikes give a quote no price. */
export type Unjudged = 'thin' | 'outermost';

/** A smile has a level, a slope and a bend, and as many strikes again must bear them out. */
export const FEWEST_OTHER_STRIKES = 6;
/** With only one strike beyond it, either of the two could be the wrong one. */
const STRIKES_EACH_SIDE = 2;
/** How many strikes on each side show how well the fit does. */
const NEARBY = 5;

export function surveyOf(
  evidence: readonly StrikeEvidence[],
  { regression, fitted }: RobustFit,
): (strike: number) => Surroundings | Unjudged {
  const quoted = evidence.flatMap(({ strike, smile }) => {
    if (!smile) return [];
    const observation = fitted.get(smile);
    const surprise = observation ? regression.surpriseOf(observation, true) : OUTLIER;
    return [{ strike, surprise, width: smile.noise, isFitted: observation !== undefined }];
  });
  const sound = quoted.filter(({ isFitted }) => isFitted);
  const tightest = (side: typeof sound): number => Math.min(...side.map(({ width }) => width));

  return (strike) => {
    const [lower, higher] = around(sound, strike, STRIKES_EACH_SIDE);
    const others = sound.length - Number(sound.some((one) => one.strike === strike));
    if (others < FEWEST_OTHER_STRIKES) return 'thin';
    if (Math.min(lower.length, higher.length) < STRIKES_EACH_SIDE) return 'outermost';
    const nearby = around(quoted, strike, NEARBY).flat();
    const squares = nearby.reduce((sum, { surprise }) => sum + surprise * surprise, 0);
    return {
      widening: Math.sqrt(Math.max(squares / nearby.length, 1)),
      width: (tightest(lower) + tightest(higher)) / 2,
    };
  };
}

/** Up to so many below a strike, and as many above it. */
function around<T extends { strike: number }>(all: T[], strike: number, count: number): [T[], T[]] {
  const below = all.findLastIndex((one) => one.strike < strike) + 1;
  const above = below + Number(all.at(below)?.strike === strike);
  return [all.slice(Math.max(below - count, 0), below), all.slice(above, above + count)];
}

import type { IsoDate } from '@vixd/market';
import { normalCdf } from '@vixd/numerics';

/** One evening's figures, and the loss that followed. A loss is positive. */
export interface Outcome {
  /** The day of the loss. */
  date: IsoDate;
  loss: number;
  valueAtRisk: number;
  expectedShortfall: number;
}

export interface BreachSummary {
  days: number;
  /** The days on which the loss was more than the value at risk of the evening before. */
  breaches: number;
  rate: number;
  /** Kupiec's p-value. Under 0.05, the rate is not the one promised. */
  kupiec: number;
  /** Breaches that came straight after another. */
  repeats: number;
  /** Christoffersen's p-value. Under 0.05, breaches come in clusters. Null with no breach. */
  independence: number | null;
  meanValueAtRisk: number;
  /** Dollars a day. It is least for the true quantile, so a figure that is too large raises it too. */
  quantileLoss: number;
  /** The losses of the breaches over the expected shortfalls that were given for them. */
  shortfallRatio: number | null;
}

export function isBreach({ loss, valueAtRisk }: Outcome): boolean {
  return loss > valueAtRisk;
}

export function summariseBreaches(outcomes: readonly Outcome[], confidence: number): BreachSummary {
  const days = outcomes.length;
  const breaches = outcomes.filter(isBreach);
  const sum = (some: readonly Outcome[], figure: (outcome: Outcome) => number): number =>
    some.reduce((total, outcome) => total + figure(outcome), 0);
  const pinball = (outcome: Outcome): number =>
    (outcome.loss - outcome.valueAtRisk) * (isBreach(outcome) ? confidence : confidence - 1);
  const shortfall = sum(breaches, ({ expectedShortfall }) => expectedShortfall);
  return {
    days,
    breaches: breaches.length,
    rate: breaches.length / days,
    kupiec: kupiecChance(breaches.length, days, 1 - confidence),
    ...clustering(outcomes.map(isBreach)),
    meanValueAtRisk: sum(outcomes, ({ valueAtRisk }) => valueAtRisk) / days,
    quantileLoss: sum(outcomes, pinball) / days,
    shortfallRatio: shortfall > 0 ? sum(breaches, ({ loss }) => loss) / shortfall : null,
  };
}

/** Kupiec's (1995) test: the chance of a count this far from `rate`, if that were the true rate. */
export function kupiecChance(breaches: number, days: number, rate: number): number {
  return chanceOf(logLikelihood(breaches, days) - logLikelihood(breaches, days, rate));
}

/** Christoffersen's (1998) test of whether a breach is likelier on the day after another. */
export function clustering(
  hits: readonly boolean[],
): Pick<BreachSummary, 'repeats' | 'independence'> {
  const later = hits.slice(1);
  const afterHit = later.filter((_, day) => hits[day]);
  const [all, repeats] = [later, afterHit].map((days) => days.filter(Boolean).length);
  const apart =
    logLikelihood(repeats, afterHit.length) +
    logLikelihood(all - repeats, later.length - afterHit.length);
  const independence = all > 0 ? chanceOf(apart - logLikelihood(all, later.length)) : null;
  return { repeats, independence };
}

function logLikelihood(hits: number, days: number, chance = hits / days): number {
  const term = (count: number, of: number): number => (count === 0 ? 0 : count * Math.log(of));
  return term(hits, chance) + term(days - hits, 1 - chance);
}

/** Twice a gain in log likelihood is chi-squared with one degree of freedom. */
function chanceOf(gain: number): number {
  return 2 * normalCdf(-Math.sqrt(Math.max(2 * gain, 0)));
}

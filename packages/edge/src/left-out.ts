import { earlyExercisePremium } from '@vixd/chains';
import type { OptionSpec } from '@vixd/market';
import { blackGreeks, blackImpliedVol } from '@vixd/numerics';
import type { FittedQuote, Slice } from '@vixd/records';
import { evidenceOf, EXERCISE_DOUBT, type StrikeEvidence } from './evidence.ts';
import type { Observation } from './regression.ts';
import { fitRobustly, type RobustFit } from './robust-fit.ts';
import { DISCOUNT, FORWARD, SmileCurve } from './smile-curve.ts';
import {
  FEWEST_OTHER_STRIKES,
  surveyOf,
  type Surroundings,
  type Unjudged,
} from './surroundings.ts';

/** What the other strikes of its expiry say that a quote is worth. */
export interface LeftOut {
  price: number;
  vol: number;
  /** Two standard errors of `price`, with allowances for leaning mids and for early exercise. */
  error: number;
  /** Two standard deviations of a sound mid about its worth. */
  midError: number;
  /** The volatility of another price of this contract, on the same forward. */
  volOf: (price: number) => number | null;
}

export interface LeftOutFit {
  prices: Map<FittedQuote, LeftOut | Unjudged>;
  /** The strikes with a quote so far from the rest that no other strike's price uses it. */
  outliers: number[];
  strikes: number;
}

/** The published forward and discount factor rest on every quote, so they are held this loosely. */
const LOOSELY = { forward: 0.03, rate: 0.03, discount: 0.002 };
const STANDARD_ERRORS = 2;
/** Mids can all lean one way, which no fit to them can see. This share of their half spread allows for it. */
const LEAN = 0.25;

/**
 * Prices each quote from a smile, a forward and a discount factor that are fitted to the other
 * strikes of its expiry. `spot` is needed for American options.
 */
export function fitLeftOut(slice: Slice, spec: OptionSpec, spot: number | null): LeftOutFit {
  const { quotes, forward, t, atmVol } = slice;
  const strikes = new Set(quotes.map(({ strike }) => strike)).size;
  const thin = (): LeftOutFit => ({
    prices: new Map(quotes.map((one) => [one, 'thin'])),
    outliers: [],
    strikes,
  });
  const lacksSpot = spec.exercise === 'american' && spot === null;
  if (!atmVol || !(t > 0) || lacksSpot || strikes <= FEWEST_OTHER_STRIKES) return thin();

  const range: [number, number] = [quotes[0].strike, quotes[quotes.length - 1].strike];
  const curve = new SmileCurve(forward, atmVol * Math.sqrt(t), range);
  const evidence = evidenceOf(slice, curve);
  const fit = fitRobustly({
    size: curve.size,
    observations: evidence.flatMap(observationsOf),
    isSlight: ({ columns }) => columns.every((one) => one === FORWARD || one === DISCOUNT),
    smoothness: curve.smoothness(),
    beliefs: [
      unshifted(FORWARD, LOOSELY.forward * spec.moveSize * forward),
      unshifted(DISCOUNT, LOOSELY.discount + LOOSELY.rate * t),
    ],
  });
  if (!fit) return thin();

  const surroundingsAt = surveyOf(evidence, fit);
  const expiry = { slice, curve, fit, exercisedAt: spec.exercise === 'american' ? spot : null };
  const prices = new Map<FittedQuote, LeftOut | Unjudged>();
  for (const one of evidence) {
    const around = surroundingsAt(one.strike);
    const priceOf = typeof around === 'string' ? () => around : pricerWithout(one, expiry, around);
    one.quotes.forEach((quote, place) => prices.set(quote, priceOf(quote, place)));
  }
  const outliers = evidence.filter((one) =>
    observationsOf(one).some((seen) => !fit.fitted.has(seen)),
  );
  return { prices, outliers: outliers.map(({ strike }) => strike), strikes };
}

interface FittedExpiry {
  slice: Slice;
  curve: SmileCurve;
  fit: RobustFit;
  exercisedAt: number | null;
}

function pricerWithout(
  evidence: StrikeEvidence,
  { slice, curve, fit, exercisedAt }: FittedExpiry,
  { widening, width }: Surroundings,
): (quote: FittedQuote, place: number) => LeftOut {
  const { strike } = evidence;
  const { t } = slice;
  const own = observationsOf(evidence).flatMap((one) => fit.fitted.get(one) ?? []);
  const shiftOf = (unknown: number): number =>
    fit.regression.estimate(unshifted(unknown, 1), own).value;
  const vol = Math.exp(fit.regression.estimate(curve.at(strike), own).value);
  const forward = slice.forward + shiftOf(FORWARD);
  const discount = slice.discount * Math.exp(shiftOf(DISCOUNT));

  return ({ right }, place) => {
    const { price, delta, vega } = blackGreeks({ forward, strike, t, vol, right, discount });
    // The premium stays on the published carry, as it was when it was taken out of the mids.
    const premium =
      exercisedAt === null
        ? 0
        : earlyExercisePremium({
            spot: exercisedAt,
            forward: slice.forward,
            discount: slice.discount,
            t,
            strike,
            vol,
            right,
          });
    const loading = curve.at(strike, { ofCurve: vega * vol, ofForward: delta, ofDiscount: price });
    const deviation = widening * Math.sqrt(fit.regression.estimate(loading, own).variance);
    return {
      price: price + premium,
      vol,
      error: Math.hypot(
        STANDARD_ERRORS * deviation,
        LEAN * width * vega * vol,
        EXERCISE_DOUBT * premium,
      ),
      midError: STANDARD_ERRORS * widening * fit.scatter * evidence.halfSpreads[place],
      volOf: (other) =>
        blackImpliedVol({ price: other - premium, forward, strike, t, right, discount }).vol,
    };
  };
}

function observationsOf({ smile, parity }: StrikeEvidence): Observation[] {
  return [smile, parity].filter((one) => one !== undefined);
}

function unshifted(unknown: number, noise: number): Observation {
  return { columns: [unknown], weights: [1], value: 0, noise };
}

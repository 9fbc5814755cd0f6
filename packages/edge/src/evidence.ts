import { blackGreeks, blackImpliedVol } from '@vixd/numerics';
import type { FittedQuote, Slice } from '@vixd/records';
import type { Observation } from './regression.ts';
import { DISCOUNT, FORWARD, type SmileCurve } from './smile-curve.ts';

/** What one strike's quotes say, each with its half spread for its noise. */
export interface StrikeEvidence {
  strike: number;
  quotes: FittedQuote[];
  /** One for each quote. */
  halfSpreads: number[];
  /** The volatility of the mid out of the money, or of the only right that is quoted. */
  smile?: Observation;
  /** The call less the put, which tells of the forward and the discount factor. */
  parity?: Observation;
}

const HALF_A_CENT = 0.005;
/** A spread is taken to be no tighter than the median of so many on each side. */
const NEIGHBOURS = 2;
/** The share of an early-exercise premium that is in doubt, for want of the true cost of borrowing. */
export const EXERCISE_DOUBT = 0.25;
/** From this half spread on, as a share of the volatility, a mid says less than its width suggests. */
const WIDE = 0.15;

export function evidenceOf(slice: Slice, curve: SmileCurve): StrikeEvidence[] {
  const { forward, discount, t } = slice;
  const widths = usualHalfSpreads(slice.quotes);
  const noiseOf = (quote: FittedQuote): number =>
    Math.hypot(widths.get(quote) ?? 0, EXERCISE_DOUBT * quote.earlyExercise);

  const smileOf = (quote: FittedQuote): Observation | undefined => {
    const { strike, right } = quote;
    const price = europeanMid(quote);
    const { vol } = blackImpliedVol({ price, forward, strike, t, right, discount });
    if (vol === null) return undefined;
    const { delta, vega } = blackGreeks({ forward, strike, t, vol, right, discount });
    const perLogVol = vega * vol;
    const width = noiseOf(quote) / perLogVol;
    if (!(width < 2)) return undefined;
    const loading = curve.at(strike, {
      ofForward: delta / perLogVol,
      ofDiscount: price / perLogVol,
    });
    const { columns, weights } = loading;
    return { columns, weights, value: Math.log(vol), noise: width * Math.hypot(1, width / WIDE) };
  };

  const parityOf = (call: FittedQuote, put: FittedQuote): Observation => {
    const worth = discount * (forward - call.strike);
    return {
      columns: [FORWARD, DISCOUNT],
      weights: [discount, worth],
      value: europeanMid(call) - europeanMid(put) - worth,
      noise: Math.hypot(noiseOf(call), noiseOf(put)),
    };
  };

  return byStrike(slice.quotes).map((quotes) => {
    const [{ strike }] = quotes;
    const [call, put] = ['C', 'P'].map((right) => quotes.find((one) => one.right === right));
    const outside = (strike < forward ? put : call) ?? quotes[0];
    return {
      strike,
      quotes,
      halfSpreads: quotes.map(noiseOf),
      smile: smileOf(outside),
      parity: call && put && parityOf(call, put),
    };
  });
}

function europeanMid({ bid, ask, earlyExercise }: FittedQuote): number {
  return (bid + ask) / 2 - earlyExercise;
}

function byStrike(quotes: readonly FittedQuote[]): FittedQuote[][] {
  const groups: FittedQuote[][] = [];
  for (const quote of quotes) {
    const last = groups.at(-1);
    if (last?.[0].strike === quote.strike) last.push(quote);
    else groups.push([quote]);
  }
  return groups;
}

/** One order inside a wide market makes its spread tight, and its mid no surer than its neighbours'. */
function usualHalfSpreads(quotes: readonly FittedQuote[]): Map<FittedQuote, number> {
  const widths = new Map<FittedQuote, number>();
  for (const right of ['C', 'P']) {
    const side = quotes.filter((quote) => quote.right === right);
    const halves = side.map(({ bid, ask }) => (ask - bid) / 2);
    side.forEach((quote, i) => {
      const near = halves.slice(Math.max(i - NEIGHBOURS, 0), i + NEIGHBOURS + 1);
      const median = near.sort((a, b) => a - b)[(near.length - 1) >> 1];
      widths.set(quote, Math.max(halves[i], median, HALF_A_CENT));
    });
  }
  return widths;
}

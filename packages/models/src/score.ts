import { blackImpliedVol, intrinsicValue, type Estimate } from '@vixd/numerics';
import {
  isInside,
  type ComparedModel,
  type FittedQuote,
  type ModelScore,
  type Slice,
} from '@vixd/records';
import { volOfTimeValue } from './time-value.ts';
import { isScored } from './vix-market.ts';

/** A model's view of one quote. */
export interface Mark {
  price: number;
  vol: number | null;
  standardError: number;
}

/** The mean distance outside bid and ask, in volatility, up to which a fit is good and fair. */
const VOL_MISS = { good: 0.01, fair: 0.03 };
/** The worst error in a future, as a share of its price, likewise. */
const FUTURE_ERROR = { good: 0.01, fair: 0.03 };

/** The premium for early exercise is the one that the market's own fit found. */
export function markQuote(slice: Slice, quote: FittedQuote, estimate: Estimate): Mark {
  const { t, forward, discount } = slice;
  const { strike, right, earlyExercise } = quote;
  const timeValue = Math.max(estimate.mean, 0);
  const european = discount * (intrinsicValue(forward, strike, right) + forward * timeValue);
  return {
    price: european + earlyExercise,
    vol: volOfTimeValue(timeValue, strike / forward, t),
    standardError: discount * forward * estimate.standardError,
  };
}

/** Null when no quote is scored. A price too small to have a volatility counts as having none. */
export function scoreMarks(slices: Slice[], marks: Mark[][]): ModelScore | null {
  let quotes = 0;
  let inside = 0;
  let errors = 0;
  let misses = 0;
  slices.forEach(({ t, forward, discount, quotes: listed }, i) => {
    listed.forEach((quote, j) => {
      if (!isScored(quote)) return;
      const { strike, right, bid, ask, bidVol, askVol, earlyExercise } = quote;
      const vol = marks[i][j].vol ?? 0;
      const price = (bid + ask) / 2 - earlyExercise;
      const midVol = blackImpliedVol({ price, forward, strike, t, right, discount }).vol ?? 0;
      quotes += 1;
      if (isInside({ bid, ask, model: marks[i][j].price })) inside += 1;
      errors += Math.abs(vol - midVol);
      misses += Math.max((bidVol ?? 0) - vol, vol - (askVol ?? vol), 0);
    });
  });
  if (quotes === 0) return null;
  return { quotes, inside, meanVolError: errors / quotes, meanVolMiss: misses / quotes };
}

/** How well a model fits VIX and, unless that is well, why not. */
export function judge(
  { meanVolMiss }: ModelScore,
  futures: ComparedModel['futures'],
): Pick<ComparedModel, 'quality' | 'remarks'> {
  const futureError = Math.max(
    0,
    ...futures.map(({ market, model }) => Math.abs(model / market - 1)),
  );
  const isWithin = (grade: 'good' | 'fair'): boolean =>
    meanVolMiss <= VOL_MISS[grade] && futureError <= FUTURE_ERROR[grade];
  const points = (fraction: number): string => (100 * fraction).toFixed(1);
  const remarks: string[] = [];
  if (meanVolMiss > VOL_MISS.good) {
    remarks.push(`It misses VIX options' bid-ask by ${points(meanVolMiss)} vol points on average.`);
  }
  if (futureError > FUTURE_ERROR.good)
    remarks.push(`It misses a future by ${points(futureError)}%.`);
  return { quality: isWithin('good') ? 'good' : isWithin('fair') ? 'fair' : 'poor', remarks };
}

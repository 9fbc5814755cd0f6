import { earlyExercisePremium, type Chain } from '@vixd/chains';
import type { OptionQuote, Right } from '@vixd/market';
import { blackImpliedVol } from '@vixd/numerics';
import type { FittedQuote, Slice } from '@vixd/records';
import type { ModelCalls } from './direct-fit.ts';

/** A time value below this share of the forward is lost in the rounding of a call's price. */
const MIN_TIME_VALUE = 1e-10;

/** Sets the model beside every two-sided quote. `spot` is given for American options only. */
export function sliceOf(chain: Chain, { calls, atTheMoney }: ModelCalls, spot?: number): Slice {
  const { expiry, t, forward, discount, rows, bands, excluded } = chain;
  const volOf = (price: number, strike: number, right: Right): number | null =>
    blackImpliedVol({ price, forward, strike, t, right, discount }).vol;
  const quotes: FittedQuote[] = [];
  let nextBand = 0;

  const add = (quote: OptionQuote | undefined, call: number, modelVol: number | null): void => {
    if (quote === undefined) return;
    const fitted = nextBand < bands.length && bands[nextBand].quote === quote;
    if (fitted) nextBand++;
    const { strike, right, bid, ask } = quote;
    if (bid === undefined || ask === undefined) return;
    const earlyExercise =
      spot === undefined
        ? 0
        : earlyExercisePremium({ spot, forward, strike, t, vol: modelVol ?? 0, right, discount });
    const european = discount * Math.max(right === 'C' ? call : call - forward + strike, 0);
    const model = european + earlyExercise;
    const bidVol = volOf(bid - earlyExercise, strike, right);
    const askVol = volOf(ask - earlyExercise, strike, right);
    quotes.push({
      strike,
      right,
      bid,
      ask,
      model,
      modelVol,
      bidVol,
      askVol,
      earlyExercise,
      fitted,
    });
  };

  for (let i = 0; i < rows.length; i++) {
    const { strike, call, put } = rows[i];
    const timeValue = calls[i] - Math.max(forward - strike, 0);
    const modelVol =
      timeValue > MIN_TIME_VALUE * forward ? volOf(discount * calls[i], strike, 'C') : null;
    add(call, calls[i], modelVol);
    add(put, calls[i], modelVol);
  }
  const atmVol = volOf(discount * atTheMoney, forward, 'C');
  return { expiry, t, forward, discount, atmVol, quotes, excluded };
}

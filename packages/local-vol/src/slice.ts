import { BELOW_INTRINSIC, earlyExercisePremium, type Chain, type Exclusion } from '@vixd/chains';
import type { OptionQuote } from '@vixd/market';
import { isInside, type FittedQuote, type Slice } from '@vixd/records';
import { addErrorBars } from './error-bars.ts';
import { impliedVols } from './implied-vols.ts';
import type { ModelCalls } from './target.ts';

/** A time value below this share of the forward is lost in the rounding of the price that holds it. */
const MIN_TIME_VALUE = 1e-10;

/** Sets the model beside every two-sided quote. `spot` is given for American options only. */
export function sliceOf(chain: Chain, model: ModelCalls, spot?: number): Slice {
  const { expiry, t, forward, discount } = chain;
  const vols = modelVols(chain, model);
  const quotes = modelQuotes(chain, model.calls, vols);
  if (spot !== undefined) addEarlyExercise(quotes, chain, spot);
  addMarketVols(quotes, chain);
  const atmVol = vols[chain.rows.length];
  const root = chain.spec.roots.length > 1 && { root: chain.root };
  const slice = {
    expiry,
    ...root,
    t,
    forward,
    discount,
    atmVol,
    quotes,
    excluded: exclusions(quotes, chain),
  };
  const { discountSource } = chain;
  const missed = quotes.filter((quote) => quote.fitted && !isInside(quote));
  return {
    ...slice,
    atmVolError: addErrorBars(slice),
    ...(discountSource && { discountSource }),
    ...(missed.length > 0 && { missed: missed.map(({ strike, right }) => ({ strike, right })) }),
  };
}

/** At each row's strike and, last, at the forward. */
function modelVols(chain: Chain, { calls, atTheMoney }: ModelCalls): (number | null)[] {
  const { forward, rows } = chain;
  const strikes = rows.map((row) => row.strike);
  const timeValues = strikes.map((strike, i) => timeValue(calls[i], forward - strike, forward));
  strikes.push(forward);
  timeValues.push(atTheMoney);
  return impliedVols(chain, strikes, timeValues);
}

function modelQuotes(chain: Chain, calls: number[], vols: (number | null)[]): FittedQuote[] {
  const { forward, discount, rows, bands } = chain;
  const quotes: FittedQuote[] = [];
  let nextBand = 0;
  const add = (quote: OptionQuote, price: number, modelVol: number | null): void => {
    const fitted = nextBand < bands.length && bands[nextBand].quote === quote;
    if (fitted) nextBand++;
    const { strike, right, bid, ask } = quote;
    if (bid === undefined || ask === undefined) return;
    const model = price > 0 ? discount * price : 0;
    quotes.push({
      strike,
      right,
      bid,
      ask,
      model,
      modelVol,
      volError: null,
      bidVol: null,
      askVol: null,
      earlyExercise: 0,
      fitted,
    });
  };
  for (let i = 0; i < rows.length; i++) {
    const { strike, call, put } = rows[i];
    if (call) add(call, calls[i], vols[i]);
    if (put) add(put, calls[i] - forward + strike, vols[i]);
  }
  return quotes;
}

function addEarlyExercise(
  quotes: FittedQuote[],
  { forward, t, discount }: Chain,
  spot: number,
): void {
  for (const quote of quotes) {
    const { strike, right } = quote;
    const vol = quote.modelVol ?? 0;
    quote.earlyExercise = earlyExercisePremium({ spot, forward, strike, t, vol, right, discount });
    quote.model += quote.earlyExercise;
  }
}

function addMarketVols(quotes: FittedQuote[], chain: Chain): void {
  const { forward, discount } = chain;
  const strikes = new Array<number>(2 * quotes.length);
  const timeValues = new Array<number>(2 * quotes.length);
  for (let i = 0; i < quotes.length; i++) {
    const { strike, right, bid, ask, earlyExercise } = quotes[i];
    const payoff = right === 'C' ? forward - strike : strike - forward;
    strikes[2 * i] = strikes[2 * i + 1] = strike;
    timeValues[2 * i] = timeValue((bid - earlyExercise) / discount, payoff, forward);
    timeValues[2 * i + 1] = timeValue((ask - earlyExercise) / discount, payoff, forward);
  }
  const vols = impliedVols(chain, strikes, timeValues);
  for (let i = 0; i < quotes.length; i++) {
    quotes[i].bidVol = vols[2 * i];
    quotes[i].askVol = vols[2 * i + 1];
  }
}

function timeValue(price: number, payoff: number, forward: number): number {
  const value = payoff > 0 ? price - payoff : price;
  return value > MIN_TIME_VALUE * forward ? value : 0;
}

/** Those that the fit left out, and those in the money whose ask no model can reach. */
function exclusions(quotes: FittedQuote[], { excluded }: Chain): Exclusion[] {
  const belowIntrinsic = quotes
    .filter((quote) => quote.askVol === null && !quote.fitted && quote.ask <= quote.model)
    .filter(
      ({ strike, right }) => !excluded.some((one) => one.strike === strike && one.right === right),
    )
    .map(({ strike, right }) => ({ strike, right, reason: BELOW_INTRINSIC }));
  return [...excluded, ...belowIntrinsic];
}

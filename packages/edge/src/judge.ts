import { type FittedQuote, type JudgedQuote, type Slice, type Verdict } from '@vixd/records';
import { doubtsIn } from './doubts.ts';
import { contractOf, type QuotedExpiry } from './expiries.ts';
import { fitLeftOut, type LeftOut, type LeftOutFit } from './left-out.ts';
import type { Unjudged } from './surroundings.ts';

/** Among thousands of quotes, many pass one error bar by chance. */
const ERROR_BARS = 2;
const HALF_A_CENT = 0.005;

const UNJUDGED: Record<Unjudged, string> = {
  thin: 'The expiry has too few other strikes to price it from.',
  outermost: 'It is among the outermost strikes, so the others cannot price it.',
};
const NO_EDGE = {
  ...{ leftOutPrice: null, leftOutVol: null, leftOutError: null },
  ...{ edge: null, edgeDollars: null, edgeVol: null, errorBars: null, action: null },
};

/** A slice is the same object until it is fitted again. */
const fits = new WeakMap<Slice, LeftOutFit>();

export function leftOutFitOf({ slice, spec, spot }: QuotedExpiry): LeftOutFit {
  let fit = fits.get(slice);
  if (!fit) fits.set(slice, (fit = fitLeftOut(slice, spec, spot)));
  return fit;
}

export function actionOf({ bid, ask }: FittedQuote, leftOut: LeftOut): JudgedQuote['action'] {
  const hurdle = ERROR_BARS * leftOut.error + HALF_A_CENT;
  if (bid - leftOut.price > hurdle) return 'sell';
  return leftOut.price - ask > hurdle ? 'buy' : null;
}

/** Some of an expiry's quotes. None is better than `standing`, which is the expiry's. */
export function judgeQuotes(
  expiry: QuotedExpiry,
  quotes: readonly FittedQuote[],
  standing: Verdict,
): JudgedQuote[] {
  const fit = leftOutFitOf(expiry);
  const doubtOf = doubtsIn(expiry, fit);
  return quotes.map((quote) => {
    const { strike, right, bid, ask, model, modelVol, volError = null } = quote;
    const leftOut = fit.prices.get(quote) ?? 'thin';
    const isUnjudged = typeof leftOut === 'string';
    const figures = isUnjudged ? NO_EDGE : edgeOf(quote, leftOut, expiry.spec.multiplier);
    const doubt = (figures.edge ?? 0) > 0 ? doubtOf(quote) : undefined;
    const reasons = [standing.reasons.at(0), isUnjudged ? UNJUDGED[leftOut] : doubt?.reason];
    return {
      instrument: contractOf(expiry.name, quote).id,
      strike,
      right,
      bid,
      ask,
      model,
      modelVol,
      volError,
      ...figures,
      isAmongStale: doubt?.isAmongStale ?? false,
      status: doubt && standing.status === 'ok' ? 'degraded' : standing.status,
      reason: reasons.filter(Boolean).reverse().join(' ') || null,
    };
  });
}

function edgeOf(
  quote: FittedQuote,
  leftOut: LeftOut,
  multiplier: number,
): Pick<JudgedQuote, keyof typeof NO_EDGE> {
  const { price, vol, error } = leftOut;
  const [sign, traded] = quote.bid - price > price - quote.ask ? [1, quote.bid] : [-1, quote.ask];
  const edge = sign * (traded - price);
  const tradedVol = leftOut.volOf(traded);
  return {
    leftOutPrice: price,
    leftOutVol: vol,
    leftOutError: error,
    edge,
    edgeDollars: multiplier * edge,
    edgeVol: tradedVol === null ? null : sign * (tradedVol - vol),
    errorBars: edge / error,
    action: actionOf(quote, leftOut),
  };
}

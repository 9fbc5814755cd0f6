import { pathToFileURL } from 'node:url';
import {
  formatEvent,
  instrumentId,
  optionSpec,
  snapshotOf,
  standardCalendar,
  type Quote,
} from '@vixd/market';
import { blackImpliedVol, blackPrice } from '@vixd/numerics';
import { isInside, type FittedQuote, type Slice } from '@vixd/records';
import { realData } from '@vixd/testing';
import {
  fitSettingsSchema,
  LocalVolSolver,
  SurfaceFitter,
  type FitResult,
  type FitSettings,
} from '../src/index.ts';

export function newFitter(symbol = 'VIX', settings: Partial<FitSettings> = {}) {
  return new SurfaceFitter({
    spec: optionSpec(symbol),
    calendar: standardCalendar,
    settings: fitSettingsSchema.parse(settings),
    now: () => 0,
  });
}

export function fit(quotes: Quote[], symbol = 'VIX', settings: Partial<FitSettings> = {}) {
  return newFitter(symbol, settings).fit(snapshotOf(quotes)!);
}

/** The judgement of the scorer that comes with the real data, and shares no code with vixd. */
export async function outsideScore(
  quotes: Quote[],
  symbol: string,
  { smiles, localVol }: FitResult,
) {
  const { checkFit } = await import(pathToFileURL(realData('../tools/check-fit.mjs')).href);
  const newest = new Map(quotes.map((quote) => [instrumentId(quote), quote]));
  const events = [...newest.values()].map((quote) => ({
    bid: 0,
    ask: 0,
    ...JSON.parse(formatEvent(quote)),
  }));
  return checkFit(events, { [`smiles:${symbol}`]: smiles, [`local-vol:${symbol}`]: localVol })[
    symbol
  ];
}

export function shareInside(slices: Slice[]) {
  const fitted = slices.flatMap(({ quotes }) => quotes.filter((quote) => quote.fitted));
  return fitted.filter(isInside).length / fitted.length;
}

export function mean(values: number[]) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Vol points between each quote's model volatility and that of another price. */
function volGaps(
  slices: Slice[],
  priceOf: (quote: FittedQuote, slice: Slice) => number | undefined,
) {
  return slices.flatMap((slice) =>
    slice.quotes.flatMap((quote) => {
      const price = priceOf(quote, slice);
      if (price === undefined) return [];
      return 100 * Math.abs(blackImpliedVol({ ...slice, ...quote, price }).vol! - quote.modelVol!);
    }),
  );
}

export function meanVolError(slices: Slice[]) {
  return mean(volGaps(slices, ({ bid, ask }) => (bid + ask) / 2));
}

/** How far the published surface, solved again on a finer grid, lies from the published smiles. */
export function repriceGaps({ smiles, localVol }: FitResult) {
  const pricer = new LocalVolSolver(localVol);
  return volGaps(smiles.slices, ({ strike, right, modelVol }, { t, forward, discount }) => {
    const timeValue = blackPrice({
      forward,
      strike,
      t,
      vol: modelVol ?? 0,
      right: strike < forward ? 'P' : 'C',
    });
    return timeValue < 0.05 ? undefined : discount * pricer.price({ strike, t, right });
  });
}

/** The most that any European call lies above the chord of its neighbours. */
export function worstConcavity({ quotes, forward, discount }: Slice) {
  const european = (quote: FittedQuote) =>
    (quote.model - quote.earlyExercise) / discount +
    (quote.right === 'P' ? forward - quote.strike : 0);
  const calls = [...new Map(quotes.map((quote) => [quote.strike, european(quote)]))];
  const bulges = calls.slice(2).map(([right, rightCall], i) => {
    const [[left, leftCall], [middle, call]] = [calls[i], calls[i + 1]];
    return call - leftCall - ((rightCall - leftCall) * (middle - left)) / (right - left);
  });
  return Math.max(0, ...bulges);
}

import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import { standardCalendar as calendar, optionSpec, snapshotOf, type Quote } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import type { MarketFit, Slice, Slv } from '@vixd/records';
import { SimulatedMarket, type Regime } from '@vixd/simulator';
import { paperDay, readEvents } from '@vixd/testing';
import {
  calibrateCurve,
  calibrateJoint,
  calibrateWishart,
  type CurveOptions,
  jointSettingsSchema,
  type JointSettings,
} from '../src/index.ts';

const now = () => 0;

export function fitMarkets(quotes: Quote[]): MarketFit {
  const snapshot = snapshotOf(quotes)!;
  const settings = fitSettingsSchema.parse({});
  const fit = (symbol: 'VIX' | 'VXX') =>
    new SurfaceFitter({ spec: optionSpec(symbol), calendar, settings, now }).fit(snapshot);
  return { marketTime: snapshot.marketTime, VIX: fit('VIX'), VXX: fit('VXX') };
}

export const paperQuotes = () => readEvents(paperDay('2019-11-07'));

export function simulatedQuotes(regime: Regime, time: string, seed = 1): Quote[] {
  return new SimulatedMarket({ seed, regime, start: Date.parse(time), calendar }).opening();
}

export function calibrate(fit: MarketFit, settings: Partial<JointSettings> = {}, previous?: Slv) {
  return calibrateJoint({ ...optionsOf(fit, settings), previous });
}

function optionsOf(fit: MarketFit, settings: Partial<JointSettings>) {
  return { fit, calendar, settings: jointSettingsSchema.parse({ threads: 1, ...settings }), now };
}

export const fitCurve = (
  fit: MarketFit,
  settings: Partial<JointSettings> = {},
  more: Partial<CurveOptions> = {},
) => calibrateCurve({ ...optionsOf(fit, settings), ...more });

export const fitWishart = (fit: MarketFit, settings: Partial<JointSettings> = {}) =>
  calibrateWishart(optionsOf(fit, settings));

export function countInside(slices: Slice[]) {
  const quotes = slices.flatMap((slice) => slice.quotes.filter(({ fitted }) => fitted));
  const inside = quotes.filter(({ bid, ask, model }) => model >= bid && model <= ask).length;
  return { inside, share: inside / quotes.length };
}

/** The same quotes with one market's volatilities multiplied, and their spreads as they were. */
export function withVolsTimes(quotes: Quote[], symbol: 'VIX' | 'VXX', factor: number): Quote[] {
  const { slices } = fitMarkets(quotes)[symbol].smiles;
  return quotes.flatMap((quote) => {
    if (quote.kind !== 'option' || quote.symbol !== symbol) return quote;
    const slice = slices.find(({ expiry }) => expiry === quote.expiry);
    const fitted = slice?.quotes.find((q) => q.strike === quote.strike && q.right === quote.right);
    if (!slice || !fitted?.modelVol) return [];
    const priceAt = (vol: number) => blackPrice({ ...slice, ...fitted, vol });
    const change = priceAt(factor * fitted.modelVol) - priceAt(fitted.modelVol);
    return fitted.bid + change > 0
      ? { ...quote, bid: fitted.bid + change, ask: fitted.ask + change }
      : [];
  });
}

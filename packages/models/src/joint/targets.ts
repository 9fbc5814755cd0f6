import type { Slice } from '@vixd/records';
import type { SmileRequest } from '../model.ts';
import { LEAST_TIME_VALUE, volOfTimeValue } from '../time-value.ts';
import type { VixSmile } from '../vix-market.ts';

/** Some of one expiry's quotes, which stand for the rest in a fit. */
export interface Target extends SmileRequest {
  vols: number[];
}

const SPX_SAMPLE = { expiries: 7, strikes: 11 };
const VIX_SAMPLE = { expiries: 5, strikes: 14 };

/** At the fitted smile, which a stale quote does not bend. */
export function spxTargets(slices: readonly Slice[]): Target[] {
  return sampleOfSlices(slices).map(({ t, forward, quotes }) => {
    const sample = evenly(quotes, SPX_SAMPLE.strikes);
    const moneyness = sample.map(({ strike }) => strike / forward);
    return { t, moneyness, vols: sample.map(({ modelVol }) => modelVol ?? 0) };
  });
}

/** The first and the last, and between them equal numbers of quotes apart. */
export function sampleOfSlices(slices: readonly Slice[]): Slice[] {
  const byQuote = slices.flatMap((slice) => slice.quotes.map(() => slice));
  return slices.length <= SPX_SAMPLE.expiries ? [...slices] : evenly(byQuote, SPX_SAMPLE.expiries);
}

export function vixTargets(smiles: readonly VixSmile[]): Target[] {
  return evenly(smiles, VIX_SAMPLE.expiries).map(({ t, quotes }) =>
    atMids({ t, quotes: evenly(quotes, VIX_SAMPLE.strikes) }),
  );
}

export function atMids({ t, quotes }: Pick<VixSmile, 't' | 'quotes'>): Target {
  const moneyness = quotes.map((quote) => quote.moneyness);
  const timeValues = quotes.map((quote) => quote.timeValue);
  return { t, moneyness, vols: volsOf({ t, moneyness }, timeValues) };
}

/** A price too small to have a volatility gets the least that does, so that a fit sees no cliff. */
export function volsOf({ t, moneyness }: SmileRequest, timeValues: readonly number[]): number[] {
  return timeValues.map(
    (value, i) => volOfTimeValue(Math.max(value, LEAST_TIME_VALUE), moneyness[i], t) ?? NaN,
  );
}

/** At most `count` distinct items, with both ends. */
export function evenly<T>(items: readonly T[], count: number): T[] {
  const at = (_: unknown, i: number): T =>
    items[Math.round((i * (items.length - 1)) / (count - 1))];
  return items.length === 0 ? [] : [...new Set(Array.from({ length: count }, at))];
}

import { quotedVolsOf, Smile } from '@vixd/local-vol';
import {
  standardCalendar as calendar,
  newYorkTime,
  settlementTime,
  snapshotOf,
  VX_FUTURE,
  yearsBetween,
  type OptionQuote,
  type Quote,
  type Right,
} from '@vixd/market';
import { blackPrice, interpolateInLog } from '@vixd/numerics';
import { analyticsSchema, type Curve, type Slice } from '@vixd/records';
import { measureMarket, measureVix, type AnalyticsSettings } from '../src/index.ts';

/** 09:30 on a Wednesday, so that VIX expiries are whole days away: 21, 56 and 83. */
export const NOW = newYorkTime('2024-03-27', 9, 30);
export const [APRIL, MAY, JUNE] = ['2024-04-17', '2024-05-22', '2024-06-18'];

export interface BlackMarket {
  symbol?: string;
  root?: string;
  expiry: string;
  forward: number;
  vol: number | ((strike: number) => number);
  strikes: number[];
  rate?: number;
  halfSpread?: number;
}

export function range(from: number, to: number, step: number) {
  return Array.from(
    { length: Math.round((to - from) / step) + 1 },
    (_, index) => from + index * step,
  );
}

export function option(
  terms: string,
  bid?: number,
  ask?: number,
  more: Partial<OptionQuote> = {},
): OptionQuote {
  const [strike, right] = [parseFloat(terms), terms.at(-1) as Right];
  return {
    kind: 'option',
    symbol: 'VIX',
    time: NOW,
    expiry: APRIL,
    strike,
    right,
    bid,
    ask,
    ...more,
  };
}

export function rate(last: number): Quote {
  return { kind: 'rate', symbol: 'USD', time: NOW, last };
}

export function blackSlice({
  symbol = 'VIX',
  root,
  expiry,
  forward,
  vol,
  strikes,
  rate = 0,
}: BlackMarket): Slice {
  const t = yearsBetween(NOW, settlementTime(symbol, expiry, root));
  const discount = Math.exp(-rate * t);
  const volAt = typeof vol === 'number' ? () => vol : vol;
  const quotes = strikes.flatMap((strike) =>
    (['C', 'P'] as const).map((right) => {
      const modelVol = volAt(strike);
      const model = blackPrice({ forward, strike, t, vol: modelVol, right, discount });
      const vols = { modelVol, bidVol: modelVol, askVol: modelVol };
      return {
        strike,
        right,
        bid: model,
        ask: model,
        model,
        ...vols,
        earlyExercise: 0,
        fitted: true,
      };
    }),
  );
  return { expiry, t, forward, discount, atmVol: volAt(forward), quotes, excluded: [] };
}

export function blackQuotes(market: BlackMarket): OptionQuote[] {
  const { symbol = 'VIX', root, expiry, halfSpread = 0 } = market;
  return blackSlice(market).quotes.map(({ strike, right, model }) => {
    const bid = model > halfSpread ? model - halfSpread : undefined;
    return option(`${strike}${right}`, bid, model + halfSpread, { symbol, root, expiry });
  });
}

export function curveOf(forwards: Record<string, number>, index: number | null = 15): Curve {
  const points = Object.entries(forwards).map(([expiry, forward]) => ({
    expiry,
    t: yearsBetween(NOW, VX_FUTURE.settlesAt(expiry)),
    forward,
    source: 'future' as const,
    theta: forward,
    monthly: calendar.isMonthlyExpiry(expiry),
    previousClose: null,
  }));
  return { spot: index, spotSource: 'index', index, meanReversion: 8, points };
}

/** The record for some quotes, checked against its schema. */
export function measure(
  quotes: Quote[],
  {
    curve = curveOf({}),
    slices = [] as Slice[],
    settings = undefined as AnalyticsSettings | undefined,
  } = {},
) {
  const snapshot = snapshotOf(quotes.length > 0 ? quotes : [rate(0)])!;
  const VIX = slices.map((slice) => {
    const quoted = quotedVolsOf(slice);
    const call = (strike: number) => {
      const vol = interpolateInLog(quoted.strikes, quoted.vols, strike);
      return blackPrice({ forward: slice.forward, strike, t: slice.t, vol, right: 'C' });
    };
    return { slice, smile: Smile.sample(slice, (strikes) => strikes.map(call), quoted) };
  });
  const smiles = { VIX, VXX: [] };
  const record = measureMarket({
    snapshot,
    calendar,
    curve,
    smiles,
    vix: measureVix(snapshot, calendar),
    settings,
  });
  analyticsSchema.parse(record);
  return record;
}

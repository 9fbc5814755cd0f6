import { daysBetween, type IsoDate, type Right } from '@vixd/market';
import type { Limit } from '../config.ts';
import type { MarketState, SliceState } from '../market/market-state.ts';
import type { PositionInput } from './position.ts';

export const SAMPLE_BOOK = 'sample';

/** Shown with the sample book when the desk has set no limits of its own. */
export const SAMPLE_LIMITS: Limit[] = [
  { name: 'Net delta', figure: 'delta', book: SAMPLE_BOOK, within: 20_000 },
  { name: 'Vega', figure: 'vega', book: SAMPLE_BOOK, within: 2_500 },
  { name: 'Value at risk', figure: 'valueAtRisk', book: SAMPLE_BOOK, max: 40_000 },
  { name: 'Worst scenario', figure: 'scenario', book: SAMPLE_BOOK, min: -100_000 },
];

/** Contracts nearer to expiry than this would soon leave the book. */
const LEAST_DAYS = 5;
const PRODUCT_DOLLARS = { VXX: -150_000, UVXY: 40_000, SVXY: 60_000 };

type Row = [symbol: string | undefined, quantity: number];

/**
 * A made-up carry book, hedged with calls, of whatever this market lists. `jointExpiries` are the
 * futures that the joint model covers.
 */
export function sampleRows(
  state: MarketState,
  { tradeDate, jointExpiries }: { tradeDate: IsoDate; jointExpiries: readonly IsoDate[] },
): PositionInput[] {
  const lasts = ({ expiry }: { expiry: IsoDate }): boolean =>
    daysBetween(tradeDate, expiry) >= LEAST_DAYS;
  const months = state.curve.points.filter((point) => point.monthly && lasts(point));
  const isMonth = ({ expiry }: SliceState): boolean => months.some((m) => m.expiry === expiry);
  const [near, far] = (state.surfaces.VIX?.slices ?? []).filter(isMonth);
  const vxxSlices = (state.surfaces.VXX?.slices ?? []).filter(lasts);
  const vxx = vxxSlices.find(({ t }) => 365 * t >= 25) ?? vxxSlices.at(-1);
  const unlisted = (slice: SliceState | undefined, terms: (forward: number) => string): Row[0] =>
    slice && `VIX:${slice.expiry}:${terms(slice.forward)}`;
  const hasSpread = near && far && [near, far].every((s) => jointExpiries.includes(s.expiry));

  const rows: Row[] = [
    [months.at(0) && `VX:${months[0].expiry}`, -20],
    [months.at(2) && `VX:${months[2].expiry}`, 15],
    [months.at(1) && `VXM:${months[1].expiry}`, 30],
    [listed('VIX', near, 1.2, 'C'), 400],
    [listed('VIX', near, 1.8, 'C'), -200],
    [listed('VIX', near, 0.9, 'P'), -150],
    [listed('VIX', far, 1.5, 'C'), 250],
    [listed('VXX', vxx, 0.9, 'P'), 100],
    [listed('VXX', vxx, 1.3, 'C'), 60],
    [unlisted(far, (forward) => `${Math.round(1.4 * forward)}C:digital`), 200],
    [
      unlisted(near, (forward) => `${Math.round(forward)}C:up-out:${Math.round(2.5 * forward)}`),
      50,
    ],
    [hasSpread ? `VIX:${near.expiry}/${far.expiry}:0P` : undefined, 100],
    ...Object.entries(PRODUCT_DOLLARS).map(([symbol, dollars]): Row => {
      const price = state.products[symbol]?.price;
      return price ? [symbol, 10 * Math.round(dollars / price / 10)] : [undefined, 0];
    }),
  ];
  return rows.flatMap(([symbol, quantity]) =>
    symbol && quantity !== 0 ? { symbol, quantity, book: SAMPLE_BOOK } : [],
  );
}

/** The exchange's symbol for the quoted strike nearest to this multiple of the forward. */
function listed(
  root: string,
  slice: SliceState | undefined,
  multiple: number,
  right: Right,
): string | undefined {
  if (!slice?.strikes.length) return undefined;
  const distance = (strike: number): number => Math.abs(strike - multiple * slice.forward);
  const strike = slice.strikes.reduce((best, one) => (distance(one) < distance(best) ? one : best));
  const thousandths = String(Math.round(1000 * strike)).padStart(8, '0');
  return `${root}${slice.expiry.slice(2).replaceAll('-', '')}${right}${thousandths}`;
}

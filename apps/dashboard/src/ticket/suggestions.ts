import type { Slice } from '@vixd/records';

/** What a structure's name is made from. Strikes are by their steps from the money. */
export interface Around {
  series: string;
  /** The same with a later expiry too. */
  twoSeries: string;
  strikes: (...steps: number[]) => string;
}

/** Each kind's name in `vixd price`, as a start for the user to edit. */
export const SUGGESTIONS: Record<string, (around: Around) => string> = {
  Call: ({ series, strikes }) => `${series}:${strikes(0)}C`,
  Put: ({ series, strikes }) => `${series}:${strikes(0)}P`,
  'Call spread': ({ series, strikes }) => `${series}:${strikes(0, 2)}C`,
  'Put spread': ({ series, strikes }) => `${series}:${strikes(0, -2)}P`,
  'Call ratio': ({ series, strikes }) => `${series}:${strikes(0, 2)}C:1x2`,
  'Put ratio': ({ series, strikes }) => `${series}:${strikes(0, -2)}P:1x2`,
  Straddle: ({ series, strikes }) => `${series}:${strikes(0)}:straddle`,
  Strangle: ({ series, strikes }) => `${series}:${strikes(-1, 1)}:strangle`,
  'Risk reversal': ({ series, strikes }) => `${series}:${strikes(-1, 1)}:risk-reversal`,
  Butterfly: ({ series, strikes }) => `${series}:${strikes(-1, 0, 1)}C`,
  Condor: ({ series, strikes }) => `${series}:${strikes(-2, -1, 1, 2)}C`,
  'Short iron condor': ({ series, strikes }) =>
    `sell ${series}:${strikes(-2, -1, 1, 2)}:iron-condor`,
  Calendar: ({ twoSeries, strikes }) => `${twoSeries}:${strikes(0)}C:calendar`,
  Diagonal: ({ twoSeries, strikes }) => `${twoSeries}:${strikes(1, 0)}C:diagonal`,
};

/** A step is about this many deviations, from one of so many strikes nearest the money. */
const [STEP, CENTRES] = [0.4, 3];
const MONTH = 25 / 365;

/** Steps are equal, so that a butterfly's wings are, and fall on listed strikes where they can. */
export function around(symbol: string, slice: Slice, slices: readonly Slice[]): Around {
  const { root = symbol, expiry, forward, atmVol, t, quotes } = slice;
  const listed = [...new Set(quotes.map(({ strike }) => strike))];
  const wanted = STEP * forward * (atmVol ?? 1) * Math.sqrt(t);
  const byDistance = listed.toSorted((a, b) => Math.abs(a - forward) - Math.abs(b - forward));
  const grids = byDistance
    .slice(0, CENTRES)
    .flatMap((centre) => listed.map((strike) => ({ centre, step: strike - centre })))
    .filter(({ step }) => step > 0);
  const misfit = ({ centre, step }: (typeof grids)[number]): number =>
    [-2, -1, 2].filter((count) => !listed.includes(centre + count * step)).length +
    (Math.abs(step - wanted) + 3 * Math.abs(centre - forward)) / wanted;
  const unlisted = { centre: Math.ceil(forward), step: Math.ceil(wanted) };
  const { centre, step } = grids.toSorted((a, b) => misfit(a) - misfit(b)).at(0) ?? unlisted;
  const later = slices.find((one) => one.t >= t + MONTH) ?? slices[slices.length - 1];
  return {
    series: `${root}:${expiry}`,
    twoSeries: `${root}:${expiry}/${later.expiry}`,
    strikes: (...steps) => steps.map((count) => +(centre + count * step).toFixed(4)).join('/'),
  };
}

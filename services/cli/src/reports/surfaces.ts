import {
  countInside,
  isInside,
  missOf,
  scoredQuotes,
  type Assessed,
  type Curve,
  type Equity,
  type Slice,
  type Smiles,
  type Verdict,
} from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';

export const FROM_INDEX = "  * From VXX's surface, and fitted to none of the product's own quotes.";

/** A longer table shows a selection. */
const MOST_EXPIRIES = 20;
const TENOR_DAYS = [0, 2, 7, 14, 30, 60, 90, 180, 365, 730, 3650];
const SHOWN_WORST = 5;
const MOST_NOTES = 10;

export function curveReport(curve: Assessed<Curve>): string[] {
  if (curve.status === 'unavailable') return ['VIX curve: unavailable', ...remarks(curve)];
  const spot = `spot ${fixed(curve.spot)}${curve.spotSource === 'implied' ? ' (implied)' : ''}`;
  return [
    `VIX curve: ${curve.status}, ${spot}, mean reversion ${fixed(curve.meanReversion, 1)}`,
    ...textTable(
      [
        { title: 'expiry', cell: ({ expiry }) => expiry, align: 'left' },
        { title: 'days', cell: ({ t }) => fixed(365 * t, 1) },
        { title: 'forward', cell: ({ forward }) => fixed(forward) },
        { title: 'theta', cell: ({ theta }) => fixed(theta) },
        { title: 'from', cell: ({ source }) => source, align: 'left' },
      ],
      curve.points,
    ),
    ...remarks(curve),
  ];
}

/** Nothing, if none of them is quoted. */
export function equityReport(equity: Assessed<Equity>): string[] | undefined {
  const { status, index, futures, fund } = equity;
  const prices = [
    ...(index ? [`SPX ${fixed(index.price)}`] : []),
    ...futures.map(({ expiry, price }) => `ES ${expiry} ${fixed(price)}`),
    ...(fund ? [`SPY ${fixed(fund.price)}`] : []),
  ];
  if (prices.length === 0) return undefined;
  return [`S&P 500: ${status}, ${prices.join(', ')}`, ...remarks(equity)];
}

export function smilesReport(market: string, smiles: Assessed<Smiles>): string[] {
  const { status, slices, fitMs } = smiles;
  if (status === 'unavailable') return [`${market} smiles: unavailable`, ...remarks(smiles)];
  const { inside, of } = countInside(slices);
  const share = percent(of > 0 ? inside / of : null);
  const shown = slices.length > MOST_EXPIRIES ? selectionOf(slices) : slices;
  const rest = slices.filter((slice) => !shown.includes(slice));
  const more = `  ... and ${rest.length} more expiries, with ${tally(rest)} inside. --csv has them all.`;
  const root: Column<Slice> = { title: 'root', cell: (slice) => slice.root ?? '', align: 'left' };
  const mark = (slice: Slice): string => (slice.source ? '*' : '');
  return [
    `${market} smiles: ${status}, ${tally(slices)} inside bid-ask (${share}), in ${fixed(fitMs, 0)} ms`,
    ...textTable<Slice>(
      [
        { title: 'expiry', cell: (slice) => slice.expiry + mark(slice), align: 'left' },
        ...(slices.some((slice) => slice.root) ? [root] : []),
        { title: 'days', cell: ({ t }) => fixed(365 * t, 1) },
        { title: 'forward', cell: ({ forward }) => fixed(forward) },
        { title: 'ATM vol', cell: ({ atmVol }) => percent(atmVol) },
        { title: 'inside', cell: (slice) => tally([slice]) },
        { title: 'worst miss', cell: (slice) => worstMiss([slice]), align: 'left' },
      ],
      shown,
    ),
    ...(rest.length > 0 ? [more] : []),
    ...(shown.some(mark) ? [FROM_INDEX] : []),
    ...remarks(smiles),
  ];
}

/** The expiries that are nearest the usual tenors, and those with the most misses. */
function selectionOf(slices: readonly Slice[]): Slice[] {
  const misses = (slice: Slice): number => {
    const { inside, of } = countInside([slice]);
    return of - inside;
  };
  const worst = slices.filter(misses).sort((a, b) => misses(b) - misses(a));
  const usual = TENOR_DAYS.map((days) => nearestTo(days, slices));
  return slices.filter((slice) => [...usual, ...worst.slice(0, SHOWN_WORST)].includes(slice));
}

export function nearestTo<T extends { t: number }>(days: number, all: readonly T[]): T | undefined {
  return all.toSorted((a, b) => Math.abs(365 * a.t - days) - Math.abs(365 * b.t - days)).at(0);
}

/** A reason needs attention; a note is only an assumption. */
export function remarks({ reasons, notes }: Omit<Verdict, 'status'>): string[] {
  return [
    ...reasons.map((reason) => `  ! ${reason}`),
    ...folded(notes).map((note) => `  - ${note}`),
  ];
}

/** In a long list, the first stands for all whose opening sentences differ only in their contracts. */
function folded(notes: readonly string[]): readonly string[] {
  if (notes.length <= MOST_NOTES) return notes;
  const alike = new Map<string, string[]>();
  for (const note of notes) {
    const shape = note.split('. ')[0].replace(/(?:[A-Z]+ )?\S*\d\S*/g, '');
    alike.set(shape, [...(alike.get(shape) ?? []), note]);
  }
  return [...alike.values()].map(([first, ...rest]) =>
    rest.length > 0 ? `${first} (And ${rest.length} like it, in --json.)` : first,
  );
}

/** As `58/78`. A quote that was left out of the fit still counts. */
export function tally(slices: readonly Slice[]): string {
  const { inside, of } = countInside(slices);
  return `${inside}/${of}`;
}

/** With its expiry, if there are several. */
export function worstMiss(slices: readonly Slice[]): string {
  const quotes = slices.flatMap((slice) =>
    scoredQuotes(slice).map((quote) => ({ ...quote, expiry: slice.expiry })),
  );
  const worst = quotes.sort((a, b) => missOf(b) - missOf(a)).at(0);
  if (!worst || isInside(worst)) return '';
  const side = worst.model > worst.ask ? 'over the ask' : 'under the bid';
  const expiry = slices.length > 1 ? `${worst.expiry} ` : '';
  return `${expiry}${worst.strike}${worst.right} ${fixed(missOf(worst), 3)} ${side}`;
}

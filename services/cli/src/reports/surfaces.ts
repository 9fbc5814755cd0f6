import {
  countInside,
  isInside,
  missOf,
  scoredQuotes,
  type Assessed,
  type Curve,
  type FittedQuote,
  type Slice,
  type Smiles,
  type Verdict,
} from '@vixd/records';
import { fixed, percent, textTable } from '../text-table.ts';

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

export function smilesReport(market: string, smiles: Assessed<Smiles>): string[] {
  const { status, slices, fitMs } = smiles;
  if (status === 'unavailable') return [`${market} smiles: unavailable`, ...remarks(smiles)];
  const { inside, of } = countInside(slices);
  const share = percent(of > 0 ? inside / of : null);
  return [
    `${market} smiles: ${status}, ${tally(slices)} inside bid-ask (${share}), in ${fixed(fitMs, 0)} ms`,
    ...textTable<Slice>(
      [
        { title: 'expiry', cell: ({ expiry }) => expiry, align: 'left' },
        { title: 'days', cell: ({ t }) => fixed(365 * t, 1) },
        { title: 'forward', cell: ({ forward }) => fixed(forward) },
        { title: 'ATM vol', cell: ({ atmVol }) => percent(atmVol) },
        { title: 'inside', cell: (slice) => tally([slice]) },
        { title: 'worst miss', cell: (slice) => worstMiss(scoredQuotes(slice)), align: 'left' },
      ],
      slices,
    ),
    ...remarks(smiles),
  ];
}

/** A reason needs attention; a note is only an assumption. */
export function remarks({ reasons, notes }: Verdict): string[] {
  return [...reasons.map((reason) => `  ! ${reason}`), ...notes.map((note) => `  - ${note}`)];
}

/** As `58/78`. A quote that was left out of the fit still counts. */
export function tally(slices: readonly Slice[]): string {
  const { inside, of } = countInside(slices);
  return `${inside}/${of}`;
}

function worstMiss(quotes: FittedQuote[]): string {
  const worst = quotes.toSorted((a, b) => missOf(b) - missOf(a)).at(0);
  if (!worst || isInside(worst)) return '';
  const side = worst.model > worst.ask ? 'over the ask' : 'under the bid';
  return `${worst.strike}${worst.right} ${fixed(missOf(worst), 3)} ${side}`;
}

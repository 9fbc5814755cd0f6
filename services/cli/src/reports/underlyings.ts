import { FIT_GROUPS, listOf, OPTION_SPECS } from '@vixd/market';
import { countInside, membersOf } from '@vixd/records';
import type { Assessed, RecordSet, Slice, Smiles, Verdict } from '@vixd/records';
import { percent, textTable } from '../text-table.ts';
import { FROM_INDEX, remarks, smilesReport, tally, worstMiss } from './surfaces.ts';

type Underlying = [symbol: string, smiles: Assessed<Smiles>];

/** More products than this, besides VXX, share two tables. */
const MOST_APART = 2;

/** In the order of the table of terms. */
export function bySymbol<Entry extends [string, ...unknown[]]>(entries: Entry[]): Entry[] {
  const rank = ([symbol]: Entry): number =>
    OPTION_SPECS.findIndex((spec) => spec.symbol === symbol);
  return entries.toSorted((a, b) => rank(a) - rank(b));
}

/** The smiles of every underlying, as sections of a report. */
export function underlyingReports(records: RecordSet): string[][] {
  const all: Underlying[] = bySymbol(membersOf(records, 'smiles'));
  const products = all.filter(([symbol]) =>
    FIT_GROUPS.products.some((spec) => spec.symbol === symbol),
  );
  const shared = products.length > MOST_APART ? products : [];
  return all.flatMap((underlying) => {
    if (underlying === shared[0]) return [productsReport(shared), volatilitiesReport(shared)];
    return shared.includes(underlying) ? [] : [smilesReport(...underlying)];
  });
}

function productsReport(products: Underlying[]): string[] {
  const share = (slices: Slice[]): string => {
    const { inside, of } = countInside(slices);
    return percent(of > 0 ? inside / of : null);
  };
  return [
    "The other products' smiles",
    ...textTable<Underlying>(
      [
        { title: 'product', cell: ([symbol]) => symbol, align: 'left' },
        { title: 'status', cell: ([, { status }]) => status, align: 'left' },
        { title: 'expiries', cell: ([, { slices }]) => String(slices.length) },
        { title: 'inside', cell: ([, { slices }]) => tally(slices) },
        { title: 'share', cell: ([, { slices }]) => share(slices) },
        { title: 'worst miss', cell: ([, { slices }]) => worstMiss(slices), align: 'left' },
      ],
      products,
    ),
    ...sharedRemarks(products),
  ];
}

/** Each once, after the products that make it. */
export function sharedRemarks(products: [symbol: string, verdict: Verdict][]): string[] {
  const once = (kind: 'reasons' | 'notes'): string[] =>
    [...new Set(products.flatMap(([, smiles]) => smiles[kind]))].map((text) => {
      const makers = products.filter(([, smiles]) => smiles[kind].includes(text));
      return `${makers.length === products.length ? 'All' : listOf(makers.map(([symbol]) => symbol))}: ${text}`;
    });
  return remarks({ reasons: once('reasons'), notes: once('notes') });
}

function volatilitiesReport(products: Underlying[]): string[] {
  const slices = products.flatMap(([, smiles]) => smiles.slices);
  const cellOf = (slice: Slice | undefined): string =>
    slice ? `${percent(slice.atmVol)}${slice.source ? '*' : ' '}` : '';
  return [
    'Their volatilities at the money',
    ...textTable<string>(
      [
        { title: 'expiry', cell: (expiry) => expiry, align: 'left' },
        ...products.map(([symbol, smiles]) => ({
          title: `${symbol} `,
          cell: (expiry: string) => cellOf(smiles.slices.find((slice) => slice.expiry === expiry)),
        })),
      ],
      [...new Set(slices.map(({ expiry }) => expiry))].sort(),
    ),
    ...(slices.some(({ source }) => source) ? [FROM_INDEX] : []),
  ];
}

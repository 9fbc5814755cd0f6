import {
  countSignals,
  membersOf,
  type Assessed,
  type RecordSet,
  type RelativeQuote,
  type RelativeSlice,
  type RelativeValue,
} from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { bySymbol, sharedRemarks } from './underlyings.ts';

type Signal = RelativeQuote & { symbol: string; expiry: string };

const MOST_SIGNALS = 5;

const PRODUCT_COLUMNS: Column<Assessed<RelativeValue>>[] = [
  { title: 'product', cell: ({ symbol }) => symbol, align: 'left' },
  { title: 'leverage', cell: ({ leverage }) => `${leverage}x` },
  { title: 'status', cell: ({ status }) => status, align: 'left' },
  {
    title: 'inside',
    cell: ({ slices }) => `${countSignals(slices).inside}/${countSignals(slices).of}`,
  },
  { title: 'rich', cell: ({ slices }) => String(countSignals(slices).rich) },
  { title: 'cheap', cell: ({ slices }) => String(countSignals(slices).cheap) },
];

const SIGNAL_COLUMNS: Column<Signal>[] = [
  {
    title: 'option',
    cell: (one) => `${one.symbol}:${one.expiry}:${one.strike}${one.right}`,
    align: 'left',
  },
  { title: 'market', cell: ({ bid, ask }) => `${fixed(bid)}-${fixed(ask)}` },
  { title: 'from VXX', cell: ({ indexBid, indexAsk }) => `${fixed(indexBid)}-${fixed(indexAsk)}` },
  { title: 'vol gap', cell: ({ volGap }) => signed(volGap) },
  {
    title: 'signal',
    cell: ({ signal, edge }) => `${signal} by ${fixed(edge, 3)}`,
    align: 'left',
  },
];

/** Which products' options are rich or cheap against the prices that VXX's surface gives them. */
export function relativeValueReport(records: RecordSet): string[] | undefined {
  const members = bySymbol(membersOf(records, 'relative-value'));
  if (members.length === 0) return undefined;
  const compared = members.filter(([, { slices }]) => slices.length > 0);
  if (compared.length === 0)
    return ["Against VXX's surface: unavailable", ...sharedRemarks(members)];
  const signals = compared
    .flatMap(([symbol, { slices }]) =>
      slices.flatMap(({ expiry, quotes }) => quotes.map((quote) => ({ ...quote, symbol, expiry }))),
    )
    .filter(({ scored, edge }) => scored && edge)
    .sort((a, b) => (b.edge ?? 0) - (a.edge ?? 0));
  const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
  return [
    "Against VXX's surface",
    ...textTable(
      PRODUCT_COLUMNS,
      compared.map(([, record]) => record),
    ),
    '  At the money, how far its own volatility lies above that from VXX (* extrapolated)',
    ...indented(richnessTable(compared)),
    `  Gaps that pass both markets' spreads and the allowance for jumps: ${signals.length}${signals.length > MOST_SIGNALS ? `, of which the largest ${MOST_SIGNALS}` : ''}`,
    ...(signals.length > 0
      ? indented(textTable(SIGNAL_COLUMNS, signals.slice(0, MOST_SIGNALS)))
      : []),
    ...sharedRemarks(members),
  ];
}

/** A row for each expiry that any product has, and a column for each product. */
function richnessTable(members: readonly [symbol: string, record: RelativeValue][]): string[] {
  const all = members.flatMap(([, { slices }]) => slices);
  const rows = [...new Map(all.map((slice) => [slice.expiry, slice])).values()];
  return textTable<RelativeSlice>(
    [
      { title: 'expiry', cell: ({ expiry }) => expiry, align: 'left' },
      { title: 'days', cell: ({ t }) => fixed(365 * t, 1) },
      ...members.map(([title, { slices }]) => ({
        title,
        cell: (row: RelativeSlice) =>
          slices
            .filter(({ expiry }) => expiry === row.expiry)
            .map(describeRichness)
            .join(),
      })),
    ],
    rows.sort((a, b) => a.t - b.t),
  );
}

function describeRichness({ richness, richnessError, extrapolated }: RelativeSlice): string {
  if (richnessError !== null) return `${signed(richness)} ±${fixed(100 * richnessError, 1)}`;
  return signed(richness) + (extrapolated ? '*' : '');
}

function signed(fraction: number | null): string {
  return (fraction !== null && fraction > 0 ? '+' : '') + percent(fraction);
}

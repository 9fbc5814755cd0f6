import {
  countSignals,
  membersOf,
  type Assessed,
  type RecordSet,
  type RelativeQuote,
  type RelativeSlice,
  type RelativeValue,
  type Smiles,
  type Verdict,
} from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';

type Signal = RelativeQuote & { symbol: string; expiry: string };
type Members<Body> = readonly (readonly [symbol: string, record: Assessed<Body>])[];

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
    cell: ({ signal, edge, jumpsMayExplain }) =>
      `${signal} by ${fixed(edge, 3)}${jumpsMayExplain ? ', or jumps' : ''}`,
    align: 'left',
  },
];

/** Which products' options are rich or cheap against the prices that VXX's surface gives them. */
export function relativeValueReport(records: RecordSet): string[] | undefined {
  const members = membersOf(records, 'relative-value');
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
    ...indented(byExpiry(compared, describeRichness)),
    `  Gaps that pass both markets' spreads: ${signals.length}${signals.length > MOST_SIGNALS ? `, of which the largest ${MOST_SIGNALS}` : ''}`,
    ...(signals.length > 0
      ? indented(textTable(SIGNAL_COLUMNS, signals.slice(0, MOST_SIGNALS)))
      : []),
    ...sharedRemarks(members),
  ];
}

/** Whether a product has no smile of its own, and so no fit to report. */
export function isWhollyDerived({ slices }: Smiles): boolean {
  return slices.length > 0 && slices.every(({ source }) => source === 'index');
}

/** The smiles that come from VXX's surface, for want of quotes. */
export function derivedSmilesReport(records: RecordSet): string[] | undefined {
  const derived = membersOf(records, 'smiles').filter(([, { slices }]) =>
    slices.some(({ source }) => source === 'index'),
  );
  if (derived.length === 0) return undefined;
  return [
    "Smiles from VXX's surface, at the money",
    ...byExpiry(derived, ({ source, atmVol }) => (source ? percent(atmVol) : 'own')),
    ...sharedRemarks(derived.filter(([, smiles]) => isWhollyDerived(smiles))),
  ];
}

/** A row for each expiry that any product has, and a column for each product. */
function byExpiry<Slice extends { expiry: string; t: number }>(
  members: Members<{ slices: Slice[] }>,
  cell: (slice: Slice) => string,
): string[] {
  const all = members.flatMap(([, { slices }]) => slices);
  const rows = [...new Map(all.map((slice) => [slice.expiry, slice])).values()];
  return textTable<Slice>(
    [
      { title: 'expiry', cell: ({ expiry }) => expiry, align: 'left' },
      { title: 'days', cell: ({ t }) => fixed(365 * t, 1) },
      ...members.map(([title, { slices }]) => ({
        title,
        cell: (row: Slice) =>
          slices
            .filter(({ expiry }) => expiry === row.expiry)
            .map(cell)
            .join(),
      })),
    ],
    rows.sort((a, b) => a.t - b.t),
  );
}

/** The products rest on one surface and share most of their sentences, so each is given once. */
function sharedRemarks(members: Members<Verdict>): string[] {
  const linesOf = (mark: string, field: 'reasons' | 'notes'): string[] =>
    [...new Set(members.flatMap(([, record]) => record[field]))].map((sentence) => {
      const symbols = members.flatMap(([symbol, record]) =>
        record[field].includes(sentence) ? symbol : [],
      );
      const isNamed = symbols.length === 1 && sentence.startsWith(symbols[0]);
      return `  ${mark} ${isNamed ? '' : `${symbols.join(', ')}: `}${sentence}`;
    });
  return [...linesOf('!', 'reasons'), ...linesOf('-', 'notes')];
}

function describeRichness({ richness, richnessError, extrapolated }: RelativeSlice): string {
  if (richnessError !== null) return `${signed(richness)} ±${fixed(100 * richnessError, 1)}`;
  return signed(richness) + (extrapolated ? '*' : '');
}

function signed(fraction: number | null): string {
  return (fraction !== null && fraction > 0 ? '+' : '') + percent(fraction);
}

import type { PositionBook } from '@vixd/portfolio';
import {
  changedByHedges,
  changedDeltas,
  changedLimits,
  changedScenarios,
  changedTotals,
  type Assessed,
  type ChangedFigure,
  type ChangedLimit,
  type HedgeTrade,
  type HedgeTrades,
  type PositionRisk,
  type Published,
  type Risk,
} from '@vixd/records';
import { fixed, paragraphs, textTable, type Column } from '../text-table.ts';
import { dollars } from './dollars.ts';

type RiskRecord = Published<'risk:'>;

/** Of the whole desk, when one of its books is shown. */
export type TotalLimits = Record<'before' | 'after', Pick<Risk, 'limits'>>;

/** Longer lists would push the figures off the screen. */
const MOST_TRADES = 40;

export function whatIfReport(before: RiskRecord, after: RiskRecord, total?: TotalLimits): string[] {
  const trades = markedRows(before, after).filter(({ whatIf }) => whatIf);
  const unpriced = trades.filter(({ price }) => price === null).length;
  const changes = (title: string, rows: ChangedFigure[]): string[] => {
    const known = unpriced < trades.length ? rows : rows.map((row) => ({ ...row, change: null }));
    return changeTable(title, known);
  };
  return paragraphs([
    [
      `What if, on ${after.book} at ${after.asOf}: ${after.status}`,
      ...after.reasons.map((reason) => `  ! ${reason}`),
    ],
    tradeLines(trades, after.books.length > 1),
    unpriced > 0 ? [`The figures LEAVE OUT ${unpriced} of the trades, for want of a price.`] : [],
    changes('dollars', changedTotals(before, after)),
    limitLines(changedLimits({ before, after }, total)),
    changes('delta by expiry', changedDeltas(before, after)),
    changes('scenario', changedScenarios(before, after)),
    after.notes.map((note) => `Note: ${note}`),
  ]);
}

/** The positions with the trades, which come last in each book. */
export function markedRows(before: Risk, after: Risk): (PositionRisk & { whatIf: boolean })[] {
  const left = new Map<string, number>();
  for (const { book } of before.positions) left.set(book, (left.get(book) ?? 0) + 1);
  return after.positions.map((row) => {
    const count = left.get(row.book) ?? 0;
    left.set(row.book, count - 1);
    return { ...row, whatIf: count <= 0 };
  });
}

/** What a user may not expect of a file of trades. `home` is the one book that is shown. */
export function tradeNotes(
  trades: readonly PositionBook[],
  books: readonly PositionBook[],
  home: string | undefined,
): string[] {
  const isShown = ({ name }: PositionBook): boolean => name === (home ?? name);
  const shown = trades.filter(isShown);
  const unpriced = shown
    .flatMap(({ positions }) => positions)
    .filter(({ price, instrument }) => price === undefined && !('reason' in instrument));
  const foreign = shown.flatMap(({ foreign = [] }) => foreign.map(({ symbol }) => symbol));
  return [
    ...(trades.every(({ positions }) => positions.length === 0)
      ? ["--what-if holds no trade in vixd's markets."]
      : []),
    ...(foreign.length > 0
      ? [`These trades are outside vixd's markets, and in no figure: ${foreign.join(', ')}.`]
      : []),
    ...trades
      .filter((book) => !isShown(book))
      .map(
        ({ name }) =>
          `The trades of book "${name}" are left out of "${home}", which is the book shown.`,
      ),
    ...shown
      .filter(({ name }) => books.every((book) => book.name !== name))
      .map(
        ({ name }) =>
          `The trades open a new book, "${name}". Name another with --book or a book column.`,
      ),
    ...(unpriced.length > 0
      ? [
          `${unpriced.length} of the trades have no price, so they trade at their marks, with no cost of crossing.`,
        ]
      : []),
  ];
}

export function hedgeLines(hedges: Assessed<HedgeTrades>, told: readonly string[]): string[] {
  const { trades, cost, candidates, before } = hedges;
  const notes = hedges.notes.map((note) => `  ${note}`);
  const reasons = hedges.reasons.filter((one) => !told.includes(one)).map((one) => `  ! ${one}`);
  if (!before) return [];
  if (trades.length === 0) return ['Hedges', ...reasons, ...notes];
  const columns: Column<HedgeTrade>[] = [
    { title: 'trade', cell: ({ quantity }) => (quantity > 0 ? 'buy' : 'sell'), align: 'left' },
    { title: 'quantity', cell: ({ quantity }) => Math.abs(quantity).toLocaleString('en-US') },
    { title: 'contract', cell: ({ symbol }) => symbol, align: 'left' },
    { title: 'at', cell: ({ price }) => fixed(price, 3) },
    { title: 'crossing', cell: (trade) => dollars(trade.cost) },
  ];
  return [
    `Hedges, traded together: the best of ${candidates} quotes for their spread, which costs ${dollars(cost)}`,
    ...reasons,
    ...notes,
    ...textTable(columns, trades),
    '',
    ...changeTable('risk', changedByHedges(hedges)),
  ];
}

function changeTable(title: string, rows: ChangedFigure[]): string[] {
  const columns: Column<ChangedFigure>[] = [
    { title, cell: ({ name }) => name, align: 'left' },
    { title: 'before', cell: ({ before }) => dollars(before) },
    { title: 'after', cell: ({ after }) => dollars(after) },
    { title: 'change', cell: ({ change }) => dollars(change).replace(/^(?=[1-9])/, '+') },
  ];
  return rows.length === 0 ? [] : textTable(columns, rows);
}

function tradeLines(trades: PositionRisk[], hasBooks: boolean): string[] {
  const columns: Column<PositionRisk>[] = [
    { title: 'trade', cell: (row) => row.description ?? row.symbol, align: 'left' },
    { title: 'quantity', cell: ({ quantity }) => quantity.toLocaleString('en-US') },
    { title: 'from', cell: ({ start }) => fixed(start, 3) },
    { title: 'mark', cell: ({ price }) => (price === null ? 'UNPRICED' : fixed(price, 3)) },
    { title: 'bid', cell: ({ bid }) => fixed(bid) },
    { title: 'ask', cell: ({ ask }) => fixed(ask) },
    { title: 'profit', cell: ({ profit }) => dollars(profit) },
  ];
  if (hasBooks) columns.unshift({ title: 'book', cell: ({ book }) => book, align: 'left' });
  const more = trades.length > MOST_TRADES ? [`  and ${trades.length - MOST_TRADES} more`] : [];
  return trades.length === 0 ? [] : [...textTable(columns, trades.slice(0, MOST_TRADES)), ...more];
}

function limitLines(limits: ChangedLimit[]): string[] {
  const columns: Column<ChangedLimit>[] = [
    { title: 'limit', cell: ({ after }) => after.limit, align: 'left' },
    { title: 'on', cell: ({ after }) => after.subject, align: 'left' },
    { title: 'min', cell: ({ after }) => dollars(after.min) },
    { title: 'before', cell: ({ before }) => dollars(before?.value) },
    { title: 'after', cell: ({ after }) => dollars(after.value) },
    { title: 'max', cell: ({ after }) => dollars(after.max) },
    { title: '', cell: describeOutcome, align: 'left' },
  ];
  return limits.length === 0 ? [] : textTable(columns, limits);
}

function describeOutcome({ outcome, after }: ChangedLimit): string {
  if (outcome === 'unknown') return `UNKNOWN: ${after.unknown}`;
  return outcome === 'within' ? '' : after.breached ? outcome.toUpperCase() : outcome;
}

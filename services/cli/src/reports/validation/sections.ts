import type { BookBacktest, FitSummary, HedgeSummary, Validation } from '@vixd/validation';
import { fixed, percent, type Column } from '../../text-table.ts';
import { dollars } from '../dollars.ts';

/** One table of the report, as the terminal and the page both show it. */
export interface Section {
  id: 'fits' | 'hedges' | BookBacktest['method'];
  title: string;
  columns: Column<string[]>[];
  rows: string[][];
  /** How to read it. */
  legend: string[];
}

/** A p-value under this rejects. */
const SIGNIFICANCE = 0.05;

const FIT_COLUMNS: Column<FitSummary>[] = [
  { title: 'Options', align: 'left', cell: (row) => row.underlying },
  { title: 'Period', align: 'left', cell: (row) => row.period },
  { title: 'Days', cell: (row) => `${row.days}` },
  { title: 'Not ok', cell: (row) => `${row.flaggedDays}` },
  { title: 'Quotes', cell: (row) => `${row.quotes}` },
  { title: 'Inside bid-ask', cell: (row) => percent(row.inside) },
  { title: 'Vol error', cell: (row) => fixed(row.meanVolError) },
];

export const HEDGE_RULES = {
  unhedged: 'Unhedged',
  configured: 'Your delta',
  black: 'Black',
  stickyMoneyness: 'Sticky moneyness',
  minimumVariance: 'Minimum variance',
} as const;

const HEDGE_COLUMNS: Column<HedgeSummary>[] = [
  { title: 'Strike / future', align: 'left', cell: (row) => row.band },
  { title: 'Period', align: 'left', cell: (row) => row.period },
  { title: 'Pairs', cell: (row) => `${row.pairs}` },
  ...Object.entries(HEDGE_RULES).map(([rule, title]) => ({
    title,
    cell: (row: HedgeSummary) => fixed(row[rule as keyof typeof HEDGE_RULES], 1),
  })),
];

const BREACH_COLUMNS: Column<BookBacktest>[] = [
  { title: 'Book', align: 'left', cell: (row) => row.book },
  { title: 'Days', cell: (row) => `${row.days}` },
  { title: 'Breaches', cell: (row) => `${row.breaches}` },
  { title: 'Rate', cell: (row) => percent(row.rate) },
  { title: 'Kupiec', cell: (row) => chance(row.kupiec) },
  { title: 'Repeats', cell: (row) => `${row.repeats}` },
  { title: 'Clustering', cell: (row) => chance(row.independence) },
  { title: 'Mean VaR', cell: (row) => dollars(row.meanValueAtRisk) },
  { title: 'Quantile loss', cell: (row) => fixed(row.quantileLoss) },
  { title: 'Loss / ES', cell: (row) => fixed(row.shortfallRatio) },
  { title: 'Not ok', cell: (row) => `${row.flaggedDays}` },
];

/** Those that have rows. */
export function sectionsOf(result: Validation): Section[] {
  const { fits, hedges, bestVolResponse, valueAtRisk, confidence } = result;
  const best = `With sticky-strike, a volResponse of ${fixed(bestVolResponse)} would have hedged these days best.`;
  const methods = (['historical', 'simulated'] as const).map((method): Section => {
    const books = valueAtRisk.filter((book) => book.method === method);
    return {
      id: method,
      title: `Value at risk at ${+(100 * confidence).toFixed(2)}%, ${method}`,
      ...tableOf(BREACH_COLUMNS, books),
      legend: [
        ...groupLines(books),
        `Kupiec and Clustering are p-values; * marks one under ${SIGNIFICANCE}. A repeat is a breach straight after another.`,
      ],
    };
  });
  const sections: Section[] = [
    {
      id: 'fits',
      title: 'Fit',
      ...tableOf(FIT_COLUMNS, fits),
      legend: ['Vol error is the mean distance from the mid, in vol points, over tight quotes.'],
    },
    {
      id: 'hedges',
      title: 'Hedge errors',
      ...tableOf(HEDGE_COLUMNS, hedges),
      legend: [
        "The standard deviation of a hedged option's daily result, in dollars a contract.",
        ...(bestVolResponse === null ? [] : [best]),
      ],
    },
    ...methods,
  ];
  return sections.filter(({ rows }) => rows.length > 0);
}

export function headline({ from, to }: Validation): string {
  return `Backtest of the closes from ${from} to ${to}`;
}

function tableOf<Row>(
  columns: Column<Row>[],
  rows: readonly Row[],
): Pick<Section, 'columns' | 'rows'> {
  return {
    columns: columns.map((column, index) => ({
      ...column,
      cell: (cells: string[]) => cells[index],
    })),
    rows: rows.map((row) => columns.map(({ cell }) => cell(row))),
  };
}

function groupLines(books: readonly BookBacktest[]): string[] {
  const groups = new Set(books.map(({ group }) => group).filter((group) => group !== 'own'));
  const rates = [...groups].map((group) => {
    const members = books.filter((book) => book.group === group);
    const total = (count: 'days' | 'breaches'): number =>
      members.reduce((sum, book) => sum + book[count], 0);
    return `${group} ${percent(total('breaches') / total('days'))}`;
  });
  return rates.length > 0 ? [`Breached together: ${rates.join(', ')}.`] : [];
}

function chance(value: number | null): string {
  return fixed(value, 3) + (value !== null && value < SIGNIFICANCE ? '*' : ' ');
}

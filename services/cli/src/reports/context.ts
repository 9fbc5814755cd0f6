import {
  describeSubject,
  MEASURES,
  roundedPercentile,
  type Assessed,
  type Context,
  type RankedFigure,
  type Ranking,
} from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { remarks } from './surfaces.ts';

const COLUMNS: Column<RankedFigure>[] = [
  { title: 'figure', cell: describeSubject, align: 'left' },
  {
    title: 'today',
    cell: ({ measure, value }) => (MEASURES[measure].isFraction ? percent(value) : fixed(value)),
  },
  { title: 'pctl', cell: (figure) => percentileOf(figure) + (isInDoubt(figure) ? '!' : ' ') },
  { title: 'days', cell: ({ days }) => String(days) },
  { title: 'from', cell: ({ from }) => from ?? '-', align: 'left' },
  { title: 'to', cell: ({ to }) => to ?? '-', align: 'left' },
  { title: 'year', cell: ({ year }) => percentileOf(year) },
];

/** Where today stands. A figure with no value today, or one that says nothing without a past, is left to the notes. */
export function contextReport(context: Assessed<Context>): string[] {
  const shown = context.figures.filter(
    ({ measure, value, days }) => value !== null && (days > 0 || measure === 'impliedLessRealised'),
  );
  const table = shown.length > 0 ? textTable(COLUMNS, shown) : [];
  return [`Percentiles among past closes: ${context.status}`, ...table, ...remarks(context)];
}

function percentileOf({ percentile }: Ranking): string {
  return percentile === null ? '-' : String(roundedPercentile(percentile));
}

function isInDoubt({ status }: RankedFigure): boolean {
  return status === 'degraded' || status === 'stale';
}

import type { DatedValue, Rebuilt } from '@vixd/etp';
import { percent, textTable, type Column } from '../text-table.ts';

/** A longer history is shown by month. */
const MOST_DAYS = 45;

interface Row extends DatedValue {
  change: number | null;
}

/** A rebuilt history: every day of a short one, and the month ends and events of a long one. */
export function closesReport({ symbol, days, events }: Rebuilt): string[] {
  const eventsOn = (date: string): string =>
    events.flatMap((event) => (event.date === date ? event.event : [])).join('; ');
  const isLong = days.length > MOST_DAYS;
  const isShown = ({ date }: DatedValue, position: number): boolean =>
    !isLong ||
    position === 0 ||
    eventsOn(date) !== '' ||
    days[position + 1]?.date.slice(0, 7) !== date.slice(0, 7);
  const rows = days.filter(isShown).map((day, position, shown): Row => {
    const previous = shown[position - 1]?.value;
    const isSplit = eventsOn(day.date).includes('split');
    return { ...day, change: previous && !isSplit ? day.value / previous - 1 : null };
  });
  const columns: Column<Row>[] = [
    { title: 'date', cell: ({ date }) => date, align: 'left' },
    {
      title: 'close',
      cell: ({ value }) => (value > 0 && value < 0.1 ? value.toPrecision(4) : value.toFixed(4)),
    },
    { title: 'change', cell: ({ change }) => percent(change, 2) },
    { title: '', cell: ({ date }) => eventsOn(date), align: 'left' },
  ];
  const span = `from ${days[0].date} to ${days[days.length - 1].date}`;
  const heading = isLong
    ? `${symbol} ${span}, by month (--csv gives all ${days.length} closes)`
    : `${symbol} ${span}`;
  return [heading, ...textTable(columns, rows)];
}

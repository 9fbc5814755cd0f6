import { isoTime, newYorkDate, newYorkTime, type Calendar } from '@vixd/market';
import { attemptRow } from '../cells/bad-row.ts';
import type { CellReader } from '../cells/cell-reader.ts';
import { cleanCell } from '../cells/cell-text.ts';
import type { Reading } from '../reading.ts';
import { splitCells } from '../table/records.ts';
import type { Layout } from '../table/shape.ts';
import type { Table } from '../table/table.ts';

export interface TitleFacts {
  time?: string;
  spot?: number;
}

/** The spot and the download time in the rows above Cboe's quote table. */
export function readTitles(
  { titles, delimiter, cells }: Table<Layout>,
  reading: Reading,
): TitleFacts {
  const rows = titles.map((title) => splitCells(title, delimiter)?.map(cleanCell) ?? []);
  const last = labelled(rows, 'Last');
  const spot = last && attemptRow(() => cells.number(last, 'Last'));
  return {
    time: readDownloadTime(labelled(rows, 'Date'), cells, reading),
    spot: typeof spot === 'number' && spot > 0 ? spot : undefined,
  };
}

/** The text after a label. An unquoted date's commas spread it over several cells. */
function labelled(rows: string[][], label: string): string | undefined {
  const start = new RegExp(`^${label} ?: *`, 'i');
  for (const cells of rows) {
    const index = cells.findIndex((cell) => start.test(cell));
    if (index < 0) continue;
    const end = cells.findIndex((cell, at) => at > index && /^(?:[a-z]+ ?:|$)/i.test(cell));
    return cells
      .slice(index, end < 0 ? undefined : end)
      .join(', ')
      .replace(start, '');
  }
  return undefined;
}

function readDownloadTime(
  text: string | undefined,
  cells: CellReader,
  reading: Reading,
): string | undefined {
  const time = text && attemptRow(() => cells.time(text, 'Date'));
  return typeof time === 'string' ? quoteTimeOf(time, reading) : undefined;
}

/** A page that is saved once the options have closed shows the closing quotes. */
export function quoteTimeOf(downloadTs: string, { calendar, note }: Reading): string {
  const time = Date.parse(downloadTs);
  const date = newYorkDate(time);
  const lastSession = calendar.isTradingDay(date) ? date : calendar.previousTradingDay(date);
  const close = optionsClose(lastSession, calendar);
  if (time <= close) return downloadTs;
  note(`It was downloaded after the close, so the quote time is ${isoTime(close)}.`);
  return isoTime(close);
}

/** VIX options trade until 16:15, or 13:15 on a half day. */
function optionsClose(date: string, calendar: Calendar): number {
  return newYorkTime(date, calendar.isHalfDay(date) ? 13 : 16, 15);
}

// The dates in a position file: of the report, and of each row's trade.
import { InputError } from '@vixd/market';
import { attemptRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import { readWrittenTime } from '../cells/dates.ts';
import { IGNORE } from '../read-options.ts';
import type { Reading } from '../reading.ts';
import { keyOf } from './lots.ts';
import type { TableRows } from './table-rows.ts';
import type { PositionTable } from './table.ts';

type Entries = TableRows['entries'];

/** Dates that are a row's own, so that two rows of one contract may differ in them. */
const OWN_DATE = /acqui|open|purchas|bought|trade|entry|enter|creat|settle|add|since|exec|fill/;

/** Positions of several days would add up. Throws `InputError`, unless the layout is vixd's own. */
export function checkReportDates(table: PositionTable, entries: Entries, { file }: Reading): void {
  const { header, names, places, unread } = table;
  const dayAt = ({ source }: Entries[number], at: number): string | undefined => {
    const cell = source.cells[at] ?? '';
    const date = /^(?!20\d{6}$)[\d.]*$/.test(cell) ? undefined : readWrittenTime(cell)?.date;
    return date?.mdy ?? date?.dmy;
  };
  const varies = (at: number, groupOf: (entry: Entries[number]) => string): boolean => {
    const days = new Map<string, string>();
    return entries.some((entry) => {
      const [group, day] = [groupOf(entry), dayAt(entry, at)];
      if (day !== undefined && !days.has(group)) days.set(group, day);
      return day !== undefined && days.get(group) !== day;
    });
  };
  const { date = -1 } = places;
  // A bare `Date`, or an unknown one, may be each row's own, unless a contract comes round again.
  const at =
    date >= 0 && varies(date, names[date] === 'date' ? keyOf : () => '')
      ? date
      : unread.find((one) => !OWN_DATE.test(names[one]) && varies(one, keyOf));
  if (at === undefined) return;
  const doubt = `the column ${quoted(header[at])} has several dates, whose positions would add up. Keep one, or give --mapping "${header[at]}=${IGNORE}"`;
  if (!table.isOwn) throw new InputError(`${file}: ${doubt}.`);
  for (const { row } of entries) row.doubt ??= doubt;
}

/** A price is for today's trades, and a row dated before another cannot be one. */
export function dropOldPrices(table: PositionTable, entries: Entries, { note }: Reading): void {
  const field = 'opened' in table.places ? 'opened' : 'date';
  if (!('price' in table.places && field in table.places)) return;
  const days = entries.map(({ source }) => {
    const day = attemptRow(() => source.date(field));
    return typeof day === 'string' ? day : undefined;
  });
  const newest = days.filter(Boolean).sort().at(-1);
  if (newest === undefined) return;
  entries.forEach(({ row }, at) => (days[at] ?? newest) < newest && delete row.price);
  note(`Profit starts from the price of the rows dated ${newest}, as if they were today's trades.`);
}

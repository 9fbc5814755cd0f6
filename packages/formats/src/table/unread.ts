import { InputError } from '@vixd/market';
import { looseName, quoted } from '../cells/cell-text.ts';
import { isNumber } from '../cells/numbers.ts';
import { cellText } from './row.ts';
import { IDENTITY, type Sample } from './sample.ts';

/** Names of numbers that say what a row is about, or when. */
const TERMS =
  /strike|exp|matur|deliver|tenor|term|month|year|^dte$|days|date|time|stamp|^ts|hour|minute|^day$/;

/** Names of what describes a price, and cannot make it another instrument's. */
const REMARKS = /last.*(?:trade|date|time|sale)|tradetime|change|chg|cond|flag|size|money|value/;

const MAX_REMEMBERED = 100_000;

/** Throws `InputError` for a row that only an unread column tells from an earlier one. */
export type RowWatch = (cells: readonly string[], line: number) => void;

/**
 * Of two rows for one instrument and time, the later wins. That is a misreading if they differ in
 * an unread column, which may then be the expiry, the ticker or the time. Undefined if no column
 * can be, so that most tables pay nothing.
 */
export function watchUnread(file: string, sample: Sample, unread: number[]): RowWatch | undefined {
  const { header, columns } = sample;
  const doubtful = unread.filter((column) => {
    const name = looseName(header[column]);
    if (REMARKS.test(name) || sample.values(column).length === 0) return false;
    return TERMS.test(name) || !sample.holds(column, isNumber);
  });
  const isPinned = sample.has('time') && sample.has('contract', 'call', 'kind');
  if (doubtful.length === 0 || isPinned) return undefined;

  const keys = [...IDENTITY, 'time' as const, 'date' as const].flatMap(
    (field) => columns[field] ?? [],
  );
  const prices = Object.values(columns).filter((column) => !keys.includes(column));
  const seen = new Map<string, { cells: readonly string[]; line: number }>();
  let moment = '';
  const compare: RowWatch = (cells, line) => {
    // Rows of one time mostly come together, so a long file need not be remembered.
    const now = `${cells[columns.date ?? -1]}${cells[columns.time ?? -1]}`;
    if (seen.size >= (now === moment ? MAX_REMEMBERED : MAX_REMEMBERED / 20)) seen.clear();
    moment = now;
    const key = keys.map((column) => cells[column]).join('\n');
    const earlier = seen.get(key);
    seen.set(key, { cells, line });
    if (!earlier) return;
    const differs = (column: number): boolean =>
      cellText(cells, column) !== cellText(earlier.cells, column);
    const column = doubtful.find(differs);
    if (column === undefined || !prices.some(differs)) return;
    const name = header[column];
    throw new InputError(
      `${file}: lines ${earlier.line} and ${line} give one thing two prices, and differ in the ` +
        `column ${quoted(name)}, which vixd does not know. Say what it holds, as in ` +
        `--mapping "${name}=expiry" (or time, symbol, strike), or keep only the rows that you ` +
        `want. With --mapping "${name}=ignore" the later row wins.`,
    );
  };
  return onceVaried(doubtful, compare);
}

/** A column with one value tells no rows apart, so the latest rows only wait until it has two. */
function onceVaried(columns: number[], watch: RowWatch): RowWatch {
  let waiting: Parameters<RowWatch>[] | undefined = [];
  return (cells, line) => {
    if (!waiting) return watch(cells, line);
    const first = waiting.at(0)?.[0] ?? cells;
    if (waiting.length >= MAX_REMEMBERED / 5) waiting = waiting.slice(waiting.length / 2);
    waiting.push([cells, line]);
    if (columns.every((column) => cells[column] === first[column])) return;
    for (const row of waiting) watch(...row);
    waiting = undefined;
  };
}

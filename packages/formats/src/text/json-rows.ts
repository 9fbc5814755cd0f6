// JSON that holds the rows of a table, as that table.
import type { Source } from '../source.ts';
import { csvLine } from './csv-line.ts';

type Fields = Record<string, unknown>;

/** What is inside these describes something other than the row's own quote. */
const ASIDE = /underlying|trade|day|daily|prev|greek|bar$/i;

/** What rows may leave to the object that holds their list. */
const SHARED = /symbol|ticker|underlying|exp|time|date|spot|as_?of/i;

const MAX_DEPTH = 8;
const MAX_COLUMNS = 1000;

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const isNested = (value: unknown): boolean => typeof value === 'object' && value !== null;

/** The rows in a document: objects in lists at any depth, or lists under a list of names. */
export function findRows(value: unknown, shared: Fields = {}, depth = 0): Fields[] {
  if (depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) {
    return value.filter(isObject).flatMap((item) => {
      // A quote's own lists, such as of what it delivers, are no rows.
      const isQuote = Object.keys(item).some(
        (key) => /^(?:bid|ask)$/i.test(key) && !isNested(item[key]),
      );
      const found = findRows(item, shared, depth + 1);
      const inner = isQuote && !found.some((row) => 'bid' in row || 'ask' in row) ? [] : found;
      return inner.length > 0 ? inner : [{ ...shared, ...flatten(item) }];
    });
  }
  if (!isObject(value)) return [];
  const entries = Object.entries(value);
  const own = entries.filter(([key, field]) => typeof field !== 'object' && SHARED.test(key));
  const passed = { ...shared, ...Object.fromEntries(own) };
  const listed = namedLists(value);
  if (listed) return listed.map((row) => ({ ...passed, ...row }));
  return entries.flatMap(([key, field]) => {
    if (key === 'levels') return [];
    // Some key each quote by its option's symbol.
    if (isObject(field) && /\d{6}[CP]\d{8}$/.test(key))
      return { ...passed, contract: key, ...flatten(field) };
    const side = /^(?:call|put)s?$/i.test(key) && Array.isArray(field) && { right: key };
    return findRows(field, { ...passed, ...side }, depth + 1);
  });
}

/** Rows as lists, as pandas and ThetaData write them, or a list for each column. */
function namedLists(value: Fields): Fields[] | undefined {
  const names = isObject(value.header) ? value.header.format : value.columns;
  const rows = value.data ?? value.response;
  if (Array.isArray(names) && Array.isArray(rows) && rows.every(Array.isArray)) {
    return rows.map((row: unknown[]) =>
      Object.fromEntries(names.map((name, at) => [String(name), row[at]])),
    );
  }
  const { bid } = value;
  if (!Array.isArray(bid)) return undefined;
  const columns = Object.entries(value).filter(
    (entry): entry is [string, unknown[]] =>
      Array.isArray(entry[1]) && entry[1].length === bid.length,
  );
  return bid.map((_, at) => Object.fromEntries(columns.map(([name, cells]) => [name, cells[at]])));
}

/** A nested field goes by its own name where that is free, and otherwise by its path. */
export function flatten(value: Fields): Fields {
  const row: Fields = Object.create(null) as Fields;
  const add = (fields: Fields, path: string, depth: number): void => {
    const entries = Object.entries(fields);
    for (const [key, field] of entries) {
      if (isNested(field)) continue;
      row[ASIDE.test(path) || key in row ? `${path}.${key}` : key] = field;
    }
    for (const [key, field] of entries) {
      // Databento lists the levels of the book, best first.
      const inner: unknown = key === 'levels' && Array.isArray(field) ? field[0] : field;
      if (isObject(inner) && depth < MAX_DEPTH)
        add(inner, path ? `${path}.${key}` : key, depth + 1);
    }
  };
  add(value, '', 0);
  return row;
}

export function columnsOf(rows: Fields[]): string[] {
  const names = new Set<string>();
  for (const row of rows) for (const key in row) names.add(key);
  return [...names].slice(0, MAX_COLUMNS);
}

/** A table whose header is line 0, so that a row's line is its place. */
export function tableOf(
  name: string,
  columns: string[],
  open: () => AsyncIterable<string[]> | Iterable<string[]>,
): Source {
  return {
    name,
    firstLine: 0,
    async *open() {
      yield Buffer.from(csvLine(columns));
      for await (const lines of open()) yield Buffer.from(lines.join(''));
    },
  };
}

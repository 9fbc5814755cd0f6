/** A spreadsheet runs a cell that starts with one of these, even after spaces. */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20])/;

/** Semicolons and tabs are quoted too, because some locales' spreadsheets split on them. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/**
 * Rows as RFC 4180 CSV, under `header` and any further keys. Text that a spreadsheet would run as a
 * formula gets a leading apostrophe; numbers are written as they are.
 */
export function toCsv(
  rows: readonly Record<string, unknown>[],
  header: readonly string[] = [],
): string {
  const columns = [...new Set([...header, ...rows.flatMap((row) => Object.keys(row))])];
  if (columns.length === 0) return '';
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  return lines.map((cells) => `${cells.map(toCell).join(',')}\n`).join('');
}

/** The same, line by line, as a file for Excel, which takes it for UTF-8 only by its byte order mark. */
export function* spreadsheetLines(
  rows: Iterable<Record<string, unknown>>,
  columns: readonly string[],
): Generator<string> {
  yield `\uFEFF${columns.map(toCell).join(',')}\r\n`;
  for (const row of rows) yield `${columns.map((column) => toCell(row[column])).join(',')}\r\n`;
}

function toCell(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  const text = asText(value);
  const inert = FORMULA_START.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  return Array.isArray(value) ? value.map(asText).join(' | ') : JSON.stringify(value);
}

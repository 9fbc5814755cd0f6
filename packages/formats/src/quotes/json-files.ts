import type { Quote } from '@vixd/market';
import { countSkip, type Skip } from '../file-report.ts';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import { UnusableFile } from '../source.ts';
import { SAMPLE_ROWS, type SurveyedRow } from '../table/survey.ts';
import { readText, readWholeText } from '../text/encoding.ts';
import { csvLine } from '../text/csv-line.ts';
import { columnsOf, findRows, flatten, isObject, tableOf } from '../text/json-rows.ts';
import { OVERSIZED_LINE, readLines, TORN_LINE, type Line } from '../text/lines.ts';
import { parseTypedJson, strictJson } from '../text/typed-json.ts';
import { isDelayedQuotes, readDelayedQuotes } from './cboe-json.ts';
import { datesOf, withDateOrder } from './json-events.ts';
import type { QuoteReading } from './quote-layout.ts';
import { readTable } from './quote-tables.ts';
import { Tally } from './tally.ts';

const HEAD_CHARACTERS = 16 * 1024;
const NOT_JSON: Skip = { reason: 'malformed', detail: 'not a JSON object' };
const PLACE_NOTE = "In a JSON document, a skipped row's line is its place in the list.";
const REMARK = /^\s*(?:$|#|\/\/|```)/;
const OBJECT_LINE = /(?:^|[\r\n])[ \t]*\{[ \t]*"[^\r\n]*\}[ \t,]*(?:[\r\n]|$)/;

/** Whether a file is JSON Lines, one JSON document, or neither. */
export async function jsonKind(reading: QuoteReading): Promise<'lines' | 'document' | undefined> {
  let head = '';
  for await (const piece of readText(reading.source, reading)) {
    head = (head + piece).trimStart();
    if (head.length >= HEAD_CHARACTERS) break;
  }
  head = strictJson(head.slice(0, HEAD_CHARACTERS)).trimStart();
  if (/^\[\s*[{\]]|^\{\s*[\r\n]/.test(head)) return 'document';
  if (head.startsWith('{') && /"options"\s*:\s*\[|\d{6}[CP]\d{8}"\s*:\s*\{/.test(head))
    return 'document';
  // One line that holds a list, and that no other object's line follows.
  if (/^\{[^\r\n]*":\s*\[/.test(head) && !/"kind"|[\r\n]\{/.test(head)) return 'document';
  return head.startsWith('{') || OBJECT_LINE.test(head) ? 'lines' : undefined;
}

export async function* readJsonLines(reading: QuoteReading): AsyncGenerator<Quote[]> {
  const first: unknown[] = [];
  for await (const lines of parseLines(readLines(reading.source, reading))) {
    for (const { value } of lines) first.push(value);
    if (first.length >= SAMPLE_ROWS) break;
  }
  if (areRows(first)) {
    yield* readRowLines(reading, first);
    return;
  }

  async function* dates(): AsyncGenerator<SurveyedRow[]> {
    for await (const lines of parseLines(readLines(reading.source, reading)))
      yield lines.map(({ line, value }) => datesOf(line, value));
  }
  yield* readEventLines(await withDateOrder(reading, dates()), readLines(reading.source, reading));
}

/** Objects are the rows of a table if none is an event, with a kind. */
function areRows(values: unknown[]): boolean {
  const objects = values.filter(isObject);
  const isEvent = (value: object): boolean =>
    Object.keys(value).some((key) => /^\s*kind\s*$/i.test(key));
  return objects.length > 0 && !objects.some(isEvent);
}

/** The first lines give the columns, so that a file of any length streams. */
async function* readRowLines(reading: QuoteReading, first: unknown[]): AsyncGenerator<Quote[]> {
  const columns = columnsOf(first.filter(isObject).map(flatten));
  // The table is opened more than once, and a bad line counts once.
  let counted = 0;
  async function* rows(): AsyncGenerator<string[]> {
    let previous = 0;
    for await (const lines of parseLines(readLines(reading.source, reading))) {
      yield lines.map(({ line, value, skip }) => {
        const gap = '\n'.repeat(line - previous - 1);
        previous = line;
        if (skip && line > counted) countSkip(reading.report, (counted = line), skip);
        const row = isObject(value) ? flatten(value) : {};
        return gap + csvLine(columns.map((name) => row[name]));
      });
    }
  }
  yield* readTable({ ...reading, source: tableOf(reading.file, columns, rows) });
}

async function* readRowList(reading: QuoteReading, values: unknown[]): AsyncGenerator<Quote[]> {
  const found = findRows(values);
  const columns = columnsOf(found);
  function* rows(): Generator<string[]> {
    for (let at = 0; at < found.length; at += SAMPLE_ROWS) {
      yield found
        .slice(at, at + SAMPLE_ROWS)
        .map((row) => csvLine(columns.map((name) => row[name])));
    }
  }
  yield* readTable({ ...reading, source: tableOf(reading.file, columns, rows) });
  if (reading.report.skipped.length > 0) reading.note(PLACE_NOTE);
}

export async function* readEventLines(
  reading: QuoteReading,
  batches: AsyncIterable<Line[]>,
): AsyncGenerator<Quote[]> {
  reading.report.layout = 'events';
  const tally = new Tally(reading);
  for await (const lines of parseLines(batches)) {
    for (const { line, value, skip } of lines) {
      if (skip) tally.addRow(line, skip);
      else tally.addJson(line, value);
    }
    yield tally.take();
  }
}

async function* parseLines(
  batches: AsyncIterable<Line[]>,
): AsyncGenerator<{ line: number; value?: unknown; skip?: Skip }[]> {
  for await (const lines of batches) {
    yield lines
      .filter(({ text }) => text === undefined || !REMARK.test(text))
      .map(({ number: line, text, isUnended }) => {
        if (text === undefined) return { line, skip: OVERSIZED_LINE };
        const json = text.trim();
        if (!json.startsWith('{')) return { line, skip: NOT_JSON };
        const value = parseTypedJson(json);
        return value instanceof Error
          ? { line, skip: isUnended ? TORN_LINE : NOT_JSON }
          : { line, value };
      });
  }
}

/** Cboe's delayed quotes, events or the rows of a table. An entry's place stands for its line. */
export async function* readJsonDocument(reading: QuoteReading): AsyncGenerator<Quote[]> {
  const values = await readValues(reading);
  if (areRows(values) && !values.some(isDelayedQuotes)) {
    yield* readRowList(reading, values);
    return;
  }
  const dates = values.map((value, at) => datesOf(at + 1, value));
  const tally = new Tally(await withDateOrder(reading, [dates]));
  const documents = values.filter(isDelayedQuotes);
  reading.report.layout = documents.length > 0 ? 'Cboe delayed quotes' : 'events';
  for (const document of documents) {
    readDelayedQuotes(document, reading).forEach((outcome, at) => tally.addRow(at + 1, outcome));
  }
  if (documents.length === 0) values.forEach((value, at) => tally.addJson(at + 1, value));
  if (reading.report.skipped.length > 0) reading.note(PLACE_NOTE);
  yield tally.take();
}

async function readValues(reading: QuoteReading): Promise<unknown[]> {
  const characters = FILE_LIMITS.documentCharacters;
  const refusal =
    `${reading.file} is a JSON document of more than ${describeSize(characters)}, ` +
    'which is the limit. JSON Lines and tables may be of any size.';
  const text = await readWholeText(reading.source, reading, { characters, refusal });
  const value = parseTypedJson(text);
  if (!(value instanceof Error)) return Array.isArray(value) ? (value as unknown[]) : [value];
  // Documents one after another, as jq writes them. No JSON string can hold a line end.
  const several = parseTypedJson(`[${text.replace(/\}[ \t]*\n\s*\{/g, '},{')}]`);
  if (Array.isArray(several)) return several as unknown[];
  const cause = value.message.replace(/\s+/g, ' ');
  throw new UnusableFile(`${reading.file} is not valid JSON, or is cut short: ${cause}.`);
}

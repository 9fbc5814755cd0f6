// Positions in JSON or in Flex's XML, as tables. A row's place in the document stands for its line.
import { InputError } from '@vixd/market';
import { cleanCell, quoted } from '../cells/cell-text.ts';
import type { Reading } from '../reading.ts';
import { UnusableFile } from '../source.ts';
import { columnsOf, flatten, isObject } from '../text/json-rows.ts';
import { parseTypedJson, strictJson } from '../text/typed-json.ts';
import { hasQuantity, placesOf } from './columns.ts';
import { contractOf, isHeld } from './contracts.ts';
import { ADVICE, type Section } from './section.ts';

type Fields = Record<string, unknown>;

const MAX_DEPTH = 8;
const HEAD_CHARACTERS = 4096;
const NOT_POSITIONS = /order|trade|transaction|fill|execution|history|closed|watch|balance/i;
/** What rows may leave to an object above them. */
const INHERITED = ['book', 'account', 'date', 'underlying'] as const;

/** Undefined if the text is neither. */
export function documentSection(text: string, reading: Reading): Section | undefined {
  const rows = /^\s*<[?F]/.test(text) ? flexRows(text, reading) : jsonRows(text, reading);
  if (!rows) return undefined;
  const header = rows.length > 0 ? columnsOf(rows) : ['symbol', 'quantity'];
  const cell = (value: unknown): string =>
    typeof value === 'string' ? cleanCell(value) : JSON.stringify(value ?? null);
  const records = rows.map((row, index) => {
    return { line: index + 1, isUnended: false, cells: header.map((key) => cell(row[key])) };
  });
  return { header, delimiter: ',', records };
}

function flexRows(text: string, { file }: Reading): Fields[] {
  if (!/<OpenPositions\b[^]*<\/FlexQueryResponse>/.test(text)) {
    throw new UnusableFile(`${file} is XML, but no whole Flex statement with open positions.`);
  }
  return Array.from(text.matchAll(/<OpenPosition\s([^>]*)>/g), ([, attributes]) =>
    Object.fromEntries(
      Array.from(attributes.matchAll(/(\w+)="([^"]*)"/g), ([, key, value]) => [
        key,
        value.replaceAll('&apos;', "'").replaceAll('&amp;', '&'),
      ]),
    ),
  );
}

function jsonRows(text: string, reading: Reading): Fields[] | undefined {
  if (!/^\s*(?:\[\s*[[{\]]|\{\s*["}])/.test(strictJson(text.slice(0, HEAD_CHARACTERS))))
    return undefined;
  const whole = parseTypedJson(text);
  const value =
    whole instanceof Error ? parseTypedJson(`[${text.replace(/\}\s*\n\s*\{/g, '},{')}]`) : whole;
  if (whole instanceof Error && value instanceof Error)
    throw new InputError(`${reading.file} is not valid JSON, or is cut short: ${whole.message}`);
  const rows = findHoldings(value, {}, reading, 0);
  if (rows.length > 0 || /^\s*\[\s*\]\s*$|"(?:positions|items)"\s*:\s*\[\s*\]/.test(text))
    return rows;
  const keys = Object.keys(Object([value].flat().at(0)) as object);
  throw new InputError(`${reading.file} has the keys ${quoted(keys.join())}. ${ADVICE}`);
}

function findHoldings(value: unknown, above: Fields, reading: Reading, depth: number): Fields[] {
  if (depth > MAX_DEPTH) throw new InputError(`${reading.file} is nested too deeply.`);
  const within = (inner: unknown, shared: Fields): Fields[] =>
    findHoldings(inner, shared, reading, depth + 1);
  if (Array.isArray(value)) {
    // An item beside holdings is a holding too, though it may be a bad one.
    const isOfRows = value.some((item) => isObject(item) && isHolding(item, reading));
    const isFlat = (item: unknown): boolean =>
      isObject(item) && !Object.values(item).some((field) => field instanceof Object);
    const found = value.map((item) => (isOfRows && isFlat(item) ? [] : within(item, above)));
    return found.flatMap((rows, at): Fields[] =>
      rows.length === 0 && isOfRows
        ? [{ ...above, ...flatten(Object(value[at]) as Fields) }]
        : rows,
    );
  }
  if (!isObject(value)) return [];
  if (isHolding(value, reading)) {
    if (Array.isArray(value.legs))
      throw new InputError(`${reading.file} has a quantity above legs. List each leg alone.`);
    return [{ ...above, ...flatten(value) }];
  }
  const { columns, data } = value;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    const named = (cells: unknown[]): Fields =>
      Object.fromEntries(columns.map((name, at) => [String(name), cells[at]]));
    return within(data.map(named), above);
  }
  const plain = Object.entries(value).filter(([, field]) => typeof field !== 'object');
  const isSymbol = (key: string): boolean => {
    const contract = contractOf(key, reading.calendar);
    return contract !== undefined && isHeld(contract, reading);
  };
  const isBySymbol = Object.keys(value).some(isSymbol);
  const places = placesOf(
    plain.map(([key]) => key),
    reading,
  );
  const own = INHERITED.flatMap((field) => plain.slice(places[field] ?? Infinity).slice(0, 1));
  const shared = { ...above, ...Object.fromEntries(own) };
  return Object.entries(value).flatMap(([key, field]) => {
    if (isBySymbol && typeof field !== 'object') return { ...shared, symbol: key, quantity: field };
    const side = /^(long|short)(?:s|_?positions)?$/i.exec(key)?.[1];
    const rows = within(field, {
      ...shared,
      ...(side && { side }),
      ...(isBySymbol && { symbol: key }),
    });
    if (rows.length === 0 || isBySymbol || !NOT_POSITIONS.test(key)) return rows;
    reading.note(`The list ${quoted(key)} is passed over: it does not list positions.`);
    return [];
  });
}

function isHolding(value: Fields, reading: Reading): boolean {
  const keys = Object.keys(value).filter((key) => typeof value[key] !== 'object');
  return hasQuantity(placesOf(keys, reading));
}

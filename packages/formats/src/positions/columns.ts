// What a position table's columns hold: by the user's mapping, by their names, then by their values.
import { isBlank, looseName, quoted, toCode } from '../cells/cell-text.ts';
import { readWrittenTime } from '../cells/dates.ts';
import { isNumber } from '../cells/numbers.ts';
import { POSITION_COLUMNS, type PositionField } from '../layouts/positions.ts';
import { IGNORE, mappedColumns } from '../read-options.ts';
import type { Reading } from '../reading.ts';
import { readMonth } from '../symbol-spellings.ts';
import { SAMPLE_ROWS } from '../table/survey.ts';
import { contractOf, isHeld } from './contracts.ts';
import { LONG, OPTION_TYPE, RIGHT, SHORT } from '../contract-words.ts';

export type Places = Partial<Record<PositionField, number>>;

const NAMES = Object.entries(POSITION_COLUMNS).map(
  ([field, names]) => [field as PositionField, names.split(',').map(looseName)] as const,
);

/** These count contracts or shares, and never dollars. */
const COUNTS: PositionField[] = ['quantity', 'long', 'short'];

/** The fields that can say what is held, best first. */
export const NAME_FIELDS = ['symbol', 'contract', 'root', 'underlying', 'description'] as const;

/** Under these names, `Short` and `Sell` are about something other than the position. */
export const NO_SIDE = /term|period|rating|recommend|analyst|gain|tax/;
export const SIDE_NAME = /side|^dir|direction|^way|sign$|long|short|buy|sell|^pos|^[lb]s|stance/;
/** Under these, a word or a contract may be about the position or about anything else. */
const REMARK = /note|comment|memo|tag|strateg|view|signal|group|categ|hedge|roll|prev|last|next/;

export const nameOf = (header: string): string => looseName(header.replace(/\(?USD\)?$/i, ''));

export const hasQuantity = ({ quantity, long, short }: Places): boolean =>
  quantity !== undefined || (long !== undefined && short !== undefined);

export const holdsPositions = (places: Places): boolean =>
  hasQuantity(places) && NAME_FIELDS.some((field) => field in places);

/** What the user has said of some columns. One mapping serves files of quotes too. */
export function mappedPlaces(
  header: readonly string[],
  { mapping }: Reading,
): Map<number, PositionField | typeof IGNORE> {
  const mapped = new Map<number, PositionField | typeof IGNORE>();
  for (const [name, meaning] of mappedColumns(mapping)) {
    const field = ([IGNORE, ...NAMES.map(([known]) => known)] as const).find(
      (known) => known === looseName(meaning),
    );
    header.forEach((cell, at) => field && nameOf(cell) === nameOf(name) && mapped.set(at, field));
  }
  return mapped;
}

/** `fits` may turn down a column whose values belie its name. */
export function placesOf(
  header: readonly string[],
  reading: Reading,
  fits: (field: PositionField, at: number) => boolean = () => true,
): Places {
  const mapped = mappedPlaces(header, reading);
  const names = header.map((cell, at) =>
    mapped.has(at) || cell.includes('%') ? '' : nameOf(cell),
  );
  const places: Places = {};
  for (const [at, field] of mapped) if (field !== IGNORE) places[field] = at;
  for (const [field, synonyms] of NAMES) {
    const found = synonyms
      .flatMap((name) => (names.includes(name) ? names.indexOf(name) : []))
      .filter((at) => !COUNTS.includes(field) || !/\$|USD/i.test(header[at]));
    const at = found.find((one) => fits(field, one)) ?? (field === 'quantity' ? found[0] : -1);
    if (at >= 0) places[field] ??= at;
  }
  return places;
}

/** Each field's place, once the values have had their say. A guess is told in a note. */
export function settlePlaces(header: string[], body: string[][], reading: Reading): Places {
  const rows = body.slice(0, SAMPLE_ROWS);
  const valuesAt = (at: number, among = rows): string[] =>
    among.flatMap((cells) => (isBlank(cells[at] ?? '') ? [] : toCode(cells[at])));
  const all = (at: number, test: (word: string) => unknown, among = rows): boolean =>
    valuesAt(at, among).length > 0 && valuesAt(at, among).every(test);
  const isSide = (word: string): boolean => LONG.test(word) || SHORT.test(word);
  const hasBothSides = (at: number): boolean =>
    all(at, (word) => isSide(word) && !isNumber(word) && !OPTION_TYPE.test(word)) &&
    [LONG, SHORT].every((side) => valuesAt(at).some((word) => side.test(word)));

  const places = placesOf(header, reading, (field, at) => {
    if (field === 'type') return !hasBothSides(at);
    return !COUNTS.includes(field) || !all(at, (word) => !/\d/.test(word));
  });
  const mapped = mappedPlaces(header, reading);
  const guess = (field: PositionField, fits: (at: number, name: string) => boolean): void => {
    if (field in places) return;
    const found = [...header.keys()].filter(
      (at) =>
        !mapped.has(at) && !Object.values(places).includes(at) && fits(at, nameOf(header[at])),
    );
    if (found.length !== 1) return;
    places[field] = found[0];
    reading.note(`The column ${quoted(header[found[0]])} is read as the ${field}.`);
  };
  if (!hasQuantity(places)) return places;

  const names = (at: number, isDated: boolean): boolean =>
    valuesAt(at).some((word) => {
      const contract = contractOf(word, reading.calendar);
      return contract && isHeld(contract, reading) && (!isDated || 'expiry' in contract);
    });
  const isNamed = NAME_FIELDS.some((field) => names(places[field] ?? -1, false));
  if (!isNamed) guess('symbol', (at, name) => !REMARK.test(name) && names(at, false));
  if (!names(places.symbol ?? -1, true))
    guess('contract', (at, name) => !REMARK.test(name) && names(at, true));
  guess('detail', (at) => all(at, (word) => /^(?:LOT|SUMMARY)$/.test(word)));
  guess('side', (at, name) => {
    if (NO_SIDE.test(name) || REMARK.test(name)) return false;
    return hasBothSides(at) || (SIDE_NAME.test(name) && all(at, (w) => isSide(w) && !isNumber(w)));
  });

  const isDate = (word: string): unknown => readMonth(word) ?? readWrittenTime(word);
  guess('expiry', (at, name) => /exp|matur|deliver|month|lasttradi/.test(name) && all(at, isDate));
  guess('strike', (at, name) => /^(?!.*dist).*(?:strike|strk)/.test(name) && all(at, isNumber));
  guess('right', (at) => {
    const isFilledWith = (cells: string[], other = -1): boolean =>
      isBlank(cells[at] ?? '') || !isBlank(cells[other] ?? '');
    const hasTerms = rows.every((cells) => isFilledWith(cells, places.strike ?? places.expiry));
    return all(at, (word) => RIGHT.test(word)) && (hasTerms || all(at, (word) => word.length > 1));
  });
  return places;
}

// What kind of table a section of a position file is.
import { InputError } from '@vixd/market';
import { CellReader } from '../cells/cell-reader.ts';
import { quoted } from '../cells/cell-text.ts';
import { POSITION_LAYOUTS, TRADE_COLUMNS, type PositionLayout } from '../layouts/positions.ts';
import type { Reading } from '../reading.ts';
import { surveySpelling } from '../table/survey.ts';
import { holdsPositions, mappedPlaces, nameOf, settlePlaces, type Places } from './columns.ts';
import { spellOutline } from './outline.ts';
import type { Section } from './section.ts';

export interface PositionTable extends Section {
  names: string[];
  places: Places;
  layout: PositionLayout | undefined;
  /** It has the columns `symbol` and `quantity`, so a doubt is a reason and never stops the read. */
  isOwn: boolean;
  /** A broker or a ledger wrote it, so it may have rows of cash and remarks. */
  isExport: boolean;
  /** The column that makes it a list of trades, or of something else with symbols and sizes. */
  otherMark: string | undefined;
  /** The columns that are neither read nor mapped to `ignore`. */
  unread: number[];
}

/** Only an account's own records have such columns. */
const LEDGER_COLUMN = /costbasis|unreali[sz]ed|gain|^pl|pnl|^equity$/;
/** Which of two columns with one of these meanings is meant cannot be told. */
const SINGLE = [
  'symbol',
  'contract',
  'quantity',
  'side',
  'book',
  'price',
  'expiry',
  'strike',
  'right',
] as const;

export function classify(section: Section, reading: Reading): PositionTable {
  const { header, records } = section;
  const names = header.map(nameOf);
  const layout = POSITION_LAYOUTS.find(({ marks }) => marks.every((mark) => names.includes(mark)));
  const mapped = mappedPlaces(header, reading);
  const tradeMark = header.find((_, at) => TRADE_COLUMNS.includes(names[at]) && !mapped.has(at));
  const isOther = layout?.otherTable?.test(names.filter((_, at) => !mapped.has(at)).join());
  const otherMark = isOther ? header[0] : tradeMark;
  const body = records.flatMap(({ cells }) => (cells && cells.length > 1 ? [cells] : []));
  const places = settlePlaces(
    header,
    body,
    otherMark ? { ...reading, note: () => undefined } : reading,
  );
  const read = Object.values(places);
  return {
    ...{ ...section, names, places, layout, otherMark },
    isOwn: !layout && names.includes('symbol') && names.includes('quantity'),
    isExport:
      layout !== undefined ||
      (['value', 'mark', 'last', 'cost'] as const).some((field) => field in places) ||
      names.some((name) => LEDGER_COLUMN.test(name)),
    unread: [...header.keys()].filter((at) => !read.includes(at) && !mapped.has(at)),
  };
}

export const listsPositions = ({ places, otherMark }: PositionTable): boolean =>
  holdsPositions(places) && otherMark === undefined;

/** Settles what `Price` means, reports the columns, and learns how the cells are spelled. */
export async function openTable(table: PositionTable, reading: Reading): Promise<CellReader> {
  const { header, names, places, records, layout, delimiter } = table;
  const twice = SINGLE.flatMap((field) => places[field] ?? []).find(
    (at) => names.lastIndexOf(names[at]) !== names.indexOf(names[at]),
  );
  if (twice !== undefined) {
    const name = quoted(header[twice]);
    throw new InputError(`${reading.file} has two columns named ${name}. Rename or remove one.`);
  }
  if (layout?.isOutline) spellOutline(records, places);
  settlePrice(table, reading);

  const { report } = reading;
  if (layout ?? !report.columns) report.layout = layout?.name ?? 'positions';
  const uses = header.map((name, at) => {
    const takenFor = Object.entries(places).find(([, place]) => place === at)?.[0];
    return { header: name, takenFor };
  });
  const fresh = uses.filter((use) => !report.columns?.some((one) => one.header === use.header));
  report.columns = [...(report.columns ?? []), ...fresh];

  const { symbol, contract, expiry, strike, quantity, price, value, mark, last } = places;
  const columns = { symbol, contract, expiry, strike, quantity: quantity ?? places.long, price };
  const figures = { nav: value, close: mark, last };
  const survey = { ...reading, columns: { ...columns, ...figures }, delimiter };
  const spelling = await surveySpelling([records], { ...survey, usualOrder: layout && 'mdy' });
  return new CellReader({ ...reading, ...spelling });
}

/** In an account's records a price is the current one, or else a cost, and never today's trade's. */
function settlePrice({ header, places, isExport }: PositionTable, reading: Reading): void {
  const { price } = places;
  const isMapped = price !== undefined && mappedPlaces(header, reading).has(price);
  const hasCurrent = 'mark' in places || 'last' in places;
  if (price !== undefined && isExport && !isMapped) {
    delete places.price;
    places[hasCurrent ? 'cost' : 'mark'] ??= price;
  }
  const unused = 'price' in places ? undefined : (price ?? places.cost);
  if (unused === undefined) return;
  const name = header[unused];
  reading.note(
    `Profit does not start from ${quoted(name)}. If it holds today's trade prices, give --mapping "${name}=price".`,
  );
}

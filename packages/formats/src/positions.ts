import { InputError } from '@vixd/market';
import { attemptRow } from './cells/bad-row.ts';
import { CellReader } from './cells/cell-reader.ts';
import { isBlank, quoted, toCode } from './cells/cell-text.ts';
import { countSkip, type FileReport, type Skip } from './file-report.ts';
import { POSITION_LAYOUTS, TRADE_COLUMNS, type PositionField } from './layouts/positions.ts';
import { FILE_LIMITS } from './limits.ts';
import {
  contractOf,
  contradiction,
  readAmount,
  readHolding,
  RIGHT,
  SHORT,
  type Holding,
  type HoldingRow,
} from './positions/holding.ts';
import { spellOutline } from './positions/outline.ts';
import {
  holdsPositions,
  nameOf,
  readSections,
  tooMany,
  type Section,
} from './positions/sections.ts';
import { Totals } from './positions/totals.ts';
import { IGNORE, mappedColumns, type ReadOptions } from './read-options.ts';
import { nothingUsable, startReading, type Reading } from './reading.ts';
import type { Source } from './source.ts';
import { surveySpelling } from './table/survey.ts';

export interface PositionRow {
  /** As it was written, unless other columns complete it. */
  symbol: string;
  quantity: number;
  book?: string;
  price?: number;
  /** Why the row may not mean what it was taken for. */
  doubt?: string;
  /** A holding of a broker's file that is outside the volatility markets. */
  isForeign?: boolean;
  line: number;
}

export interface RejectedRow {
  line: number;
  /** Empty where the row has none, or could not be split into cells. */
  symbol: string;
  book?: string;
  reason: string;
}

export interface PositionFile {
  rows: PositionRow[];
  rejected: RejectedRow[];
  report: FileReport;
}

/** A row with no data: only delimiters, a rule or a code fence, or a comment (but not `#N/A`). */
const FILLER = /^(?:[\s,;|"=:+_`-]*$|\s*#(?![A-Z/0]+[!?]?,))/;
const TOTAL = /^(?:grand |sub|account |overall )?totals?:?$/i;
const VOLATILITY = /VIX|VX|\b(?:UX|VI[F-Z]\d|[XZ]IV|VII[XZ]|TVIZ)/i;

/** Reads a table of positions. A header with no rows is a flat book, which is no fault. */
export async function readPositions(source: Source, options: ReadOptions): Promise<PositionFile> {
  const reading = startReading(source, options);
  const file: PositionFile = { rows: [], rejected: [], report: reading.report };
  for (const section of await readSections(reading)) await readSection(section, reading, file);
  if (!file.report.columns) throw new InputError(`${source.name} lists trades, not positions.`);
  if (file.rows.length + file.rejected.length > FILE_LIMITS.positions) throw tooMany(source.name);
  joinBooks(file, reading);
  file.report.accepted = file.rows.length;
  if (file.rows.length === 0 && file.rejected.length > 0)
    throw nothingUsable(file.report, 'positions');
  return file;
}

/** A limit on `carry` must see the rows of `Carry` too. */
function joinBooks({ rows, rejected }: PositionFile, { note }: Reading): void {
  const spellings = new Map<string, string>();
  for (const row of [...rows, ...rejected]) {
    if (row.book === undefined) continue;
    const first = spellings.get(row.book.toLowerCase()) ?? row.book;
    spellings.set(row.book.toLowerCase(), first);
    if (first !== row.book)
      note(`The books ${quoted(first)} and ${quoted(row.book)} are taken as one.`);
    row.book = first;
  }
}

async function readSection(section: Section, reading: Reading, file: PositionFile): Promise<void> {
  const { header, places, records, delimiter } = section;
  const { calendar, report, note } = reading;
  const names = header.map(nameOf);
  const layout = POSITION_LAYOUTS.find(({ marks }) => marks.every((mark) => names.includes(mark)));
  const isOwn = !layout && names.includes('symbol') && names.includes('quantity');
  const mapped = mappedColumns(reading.mapping).map(([name, field]) => [nameOf(name), field]);
  const isIgnored = (name: string): boolean => mapped.some(([a, b]) => a === name && b === IGNORE);
  const isTrades =
    names.some(
      (name) => [...TRADE_COLUMNS, layout?.tradeMark].includes(name) && !isIgnored(name),
    ) ||
    (header[1] === 'Header' && header[0] !== 'Open Positions');
  if (
    !holdsPositions(places) ||
    (isTrades && !(isOwn && !report.columns && !names.includes('exectime')))
  ) {
    note(`The table headed ${quoted(header.join())} is passed over: it does not list positions.`);
    const lost = records.find(({ cells }) => cells?.some((cell) => VOLATILITY.test(cell)));
    if (lost && !isTrades && report.layout === 'positions') {
      file.rejected.push({
        line: lost.line,
        symbol: '',
        reason: 'its table has no symbol and quantity',
      });
    }
    return;
  }
  const twice = Object.values(places).find((at) => names.lastIndexOf(names[at]) !== at);
  if (twice !== undefined) {
    const name = quoted(header[twice]);
    throw new InputError(`${reading.file} has two columns named ${name}. Rename or remove one.`);
  }
  if (layout?.isOutline) spellOutline(section);
  const isExport = layout !== undefined || places.value !== undefined;
  if (isExport && !mapped.some(([, field]) => field === 'price')) {
    // Beside a market value, a price is the current one.
    if (places.price !== undefined)
      note(
        `${quoted(header[places.price])} is taken for the current price, so profit does not start from it.`,
      );
    places.mark ??= places.price;
    delete places.price;
  }
  if (places.cost !== undefined && places.price === undefined) {
    const name = header[places.cost];
    note(
      `Profit does not start from ${quoted(name)}. If it holds today's trade prices, give --mapping "${name}=price".`,
    );
  }
  report.layout = layout?.name ?? 'positions';
  const uses = header.map((name, at) => {
    return {
      header: name,
      takenFor: Object.entries(places).find(([, place]) => place === at)?.[0],
    };
  });
  const fresh = uses.filter((use) => !report.columns?.some((one) => one.header === use.header));
  const isNewHeader = fresh.length > 0;
  report.columns = [...(report.columns ?? []), ...fresh];
  const unread = names.flatMap((name, at) => ((uses[at].takenFor ?? isIgnored(name)) ? [] : at));

  const { symbol, contract, expiry, strike, quantity, price } = places;
  const columns = { symbol, contract, expiry, strike, quantity, price };
  const spelling = await surveySpelling([records], { ...reading, columns, delimiter });
  const reader = new CellReader({ ...reading, ...spelling });
  const found: { row: PositionRow; isLot: boolean }[] = [];
  const dates = new Set<string>();
  const totals = new Totals();
  for (const { line, cells = [], skip } of records) {
    if (!skip && FILLER.test(cells.join(','))) continue;
    const text = (field: PositionField): string | undefined => {
      const cell = cells[places[field] ?? -1] ?? '';
      return isBlank(cell) ? undefined : cell;
    };
    const row = { text, cells: reader, calendar };
    const written = text('symbol') ?? text('contract') ?? '';
    const isForeign = isExport && !skip && !cells.some((cell) => VOLATILITY.test(cell));
    if (TOTAL.test(written)) {
      const reason = totals.faultOf(row);
      if (reason) file.rejected.push({ line, symbol: written, reason });
      if (reason) countSkip(report, line, { reason: 'bad-field', detail: reason });
      continue;
    }
    if (isExport && !written && !text('quantity') && !skip) continue;
    totals.add(row);
    const book = text('book');
    const name = { line, symbol: written, ...(book !== undefined && { book }) };
    const overflow: Skip | undefined = cells.slice(header.length).some(Boolean)
      ? { reason: 'malformed', detail: `the row has ${cells.length} cells, not ${header.length}` }
      : undefined;
    const holding = skip ?? overflow ?? attemptRow(() => readHolding(row, written));
    if (!('quantity' in holding)) {
      if (isForeign && written) {
        note(`${quoted(written)} is passed over: it is no holding in the volatility markets.`);
        continue;
      }
      file.rejected.push({ ...name, reason: holding.detail });
      countSkip(report, line, holding);
      continue;
    }
    const odd = isForeign
      ? undefined
      : unread.find((at) => couldMatter(names[at], cells[at] ?? '', holding, reading));
    let doubt = isTrades ? 'its table looks like a list of trades' : undefined;
    if (odd !== undefined) {
      doubt = `the column ${quoted(header[odd])} is not read, and ${quoted(cells[odd])} there could change the row's meaning. Give --mapping "${header[odd]}=FIELD", with a field such as side, contract, expiry, strike or right, or with ${IGNORE}`;
      if (!isOwn) throw new InputError(`${reading.file}, line ${line}: ${doubt}.`);
    }
    const checked = isForeign ? { isForeign } : check(row, holding, doubt);
    found.push({
      row: { ...name, ...holding, ...checked },
      isLot: /^lot$/i.test(text('detail') ?? ''),
    });
    dates.add(text('date') ?? '');
  }
  dates.delete('');
  // A bare `Date` may be each row's own, unless a contract comes round again.
  const repeats = new Set(found.map(({ row }) => keyOf(row))).size < found.length;
  if (dates.size > 1 && (repeats || names[places.date ?? 0] !== 'date')) {
    const doubt = `the column ${quoted(header[places.date ?? 0])} has several dates, whose positions would add up. Keep one, or map the column to ${IGNORE}`;
    if (!isOwn) throw new InputError(`${reading.file}: ${doubt}.`);
    for (const { row } of found) row.doubt ??= doubt;
  }
  const earlier = new Set(isNewHeader ? file.rows.map(keyOf) : []);
  for (const { row } of found) {
    if (earlier.has(keyOf(row))) row.doubt ??= 'a table above has it too, so this may be a trade';
  }
  // Lots only break their summary down.
  const summed = new Set(found.flatMap(({ row, isLot }) => (isLot ? [] : keyOf(row))));
  for (const { row, isLot } of found) if (!isLot || !summed.has(keyOf(row))) file.rows.push(row);
}

const keyOf = ({ book, symbol }: PositionRow): string => `${book} ${symbol}`;

/** A bad price or a contradiction costs a row its trust, and never its place in the risk. */
function check(row: HoldingRow, holding: Holding, known?: string): Partial<Holding> {
  const price = attemptRow(() => readAmount(row, 'price'));
  const isGood = typeof price === 'number' && price > 0;
  const fault = typeof price === 'object' ? price.detail : `its price is ${price}`;
  const odd = attemptRow(() => contradiction(row, holding));
  const doubt =
    known ??
    (typeof odd === 'object' ? odd.detail : odd) ??
    (isGood || price === undefined ? undefined : `${fault}, so profit does not start from it`);
  return { ...(isGood && { price }), ...(doubt && { doubt }) };
}

/** Whether a cell that is not read could make a holding a short, another contract or no holding. */
function couldMatter(name: string, cell: string, holding: Holding, { calendar }: Reading): boolean {
  if (isBlank(cell) || /^0*\.?0*$/.test(cell) || /term$|period|rating/.test(name)) return false;
  const word = toCode(cell);
  if (holding.quantity > 0 && SHORT.test(word)) return true;
  if (/^(?:LOT|CLOSED|CANCELL?ED)$/.test(word) || /^(?:short(?:q|pos|$)|sign$)/.test(name))
    return true;
  if (!/^\W?[A-Z]+(?: US| US EQUITY)?$/i.test(holding.symbol)) return false;
  const isTerm = /strik|strk|expir|^exp(?:d|$)|matur/.test(name) || RIGHT.test(word);
  const isNamed = /^(?:OPT|OPTION|FUT|FUTURE)S?$|\d.*\b(?:CALL|PUT)\b|\b(?:CALL|PUT)\b.*\d/.test(
    word,
  );
  return isTerm || isNamed || 'expiry' in (contractOf(cell, calendar) ?? {});
}

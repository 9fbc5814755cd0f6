// One row of a position table as a holding, with the first doubt about it.
import { InputError } from '@vixd/market';
import { attemptRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import { readWrittenTime } from '../cells/dates.ts';
import type { Skip } from '../file-report.ts';
import { IGNORE } from '../read-options.ts';
import type { Reading } from '../reading.ts';
import { NAME_FIELDS } from './columns.ts';
import { contractOf, isHeld } from './contracts.ts';
import { readHolding, writtenSymbol, type Holding } from './holding.ts';
import { spellIndexHolding } from './index-holdings.ts';
import type { Entry } from './lots.ts';
import { isOutside } from './outside.ts';
import type { PositionRow } from './position-file.ts';
import { readQuantity } from './quantity.ts';
import { contradiction, isDollars, isShares } from './reconcile.ts';
import type { HoldingRow } from './row.ts';
import type { PositionTable } from './table.ts';
import { couldMatter } from './unread.ts';
import { FUTURE_TYPE } from '../contract-words.ts';

export interface RowContext {
  table: PositionTable;
  reading: Reading;
  line: number;
}

/** Whether a row is surely about none of vixd's markets. */
export function isForeignRow(
  row: HoldingRow,
  symbol: string,
  { table, reading }: RowContext,
): boolean {
  const names = NAME_FIELDS.flatMap((field) => row.text(field) ?? []);
  const isExport = table.isExport || (row.text('description') ?? row.text('type')) !== undefined;
  // The terms of an option on a fund or a future may stand in columns.
  const type = row.figure('strike') ? 'OPTION' : row.words('type');
  if (!isOutside({ symbol, names, type, isExport }, reading)) return false;
  // The column of symbols may hold a broker's own codes, and an unread one the ticker.
  return !table.unread.some((at) => {
    const contract = contractOf(row.cells[at], reading.calendar);
    return contract && contract.kind !== 'index' && isHeld(contract, reading);
  });
}

/** Throws `InputError` for a doubtful column, unless the table is in vixd's own layout. */
export function readEntry(row: HoldingRow, context: RowContext): Entry | Skip {
  const { table, reading, line } = context;
  const quantity = attemptRow(() => readQuantity(row));
  if (typeof quantity === 'object') return quantity;
  const read = attemptRow(() => readHolding(row, reading.calendar));
  const symbol = 'symbol' in read ? read.symbol : writtenSymbol(row);
  const book = row.text('book');
  const position: PositionRow = { line, symbol, quantity, ...(book !== undefined && { book }) };
  const contract = 'symbol' in read ? read.contract : undefined;
  const entry = {
    row: position,
    id: JSON.stringify(contract ?? symbol),
    account: [book, row.text('account')].filter(Boolean).join(' '),
    isFuture:
      FUTURE_TYPE.test(row.words('type')) || symbol.startsWith('/') || contract?.kind === 'future',
    isLot: row.words('detail') === 'LOT',
    isDated: readWrittenTime(row.text('opened')?.replace(';', ' ') ?? '') !== undefined,
  };
  if (symbol && isForeignRow(row, symbol, context)) {
    const value = isDollars(row.words('currency')) ? row.figure('value') : undefined;
    Object.assign(position, { isForeign: true }, value !== undefined && { value });
    return entry;
  }
  if (!('symbol' in read)) return read;

  const spelled = spellIndexHolding(read, row, {
    calendar: reading.calendar,
    layout: table.layout,
  });
  // vixd's own layout keeps a symbol that says it all.
  const isKept = table.isOwn && read.contract?.kind === 'option' && !read.isWorded;
  if (spelled && !(isKept && spelled.symbol.startsWith(`${rootOf(read)}:`)))
    position.symbol = spelled.symbol;
  const price = attemptRow(() => row.amount('price'));
  if (typeof price === 'number' && price > 0) position.price = price;
  const odd = attemptRow(() => contradiction(row, read, quantity, reading.calendar));
  const doubt =
    unreadDoubt(row, read, quantity, context) ??
    (typeof odd === 'object' ? odd.detail : odd) ??
    spelled?.doubt ??
    (read.isByMonth && table.isExport ? MONTH_ALONE : undefined) ??
    priceDoubt(price) ??
    (isGroupedText(row, reading) ? GROUPED_TEXT : undefined);
  if (doubt) position.doubt = doubt;
  return entry;
}

const MONTH_ALONE = 'the file gives only its month, so it may be a weekly and not the monthly';

const GROUPED_TEXT = 'its quantity is text, whose point may mark thousands. Give --decimal';

/** A workbook's number never ends in a zero after the point. */
function isGroupedText(row: HoldingRow, { source, decimal }: Reading): boolean {
  return (
    !!source.isSheet && !decimal && /^[-+]?[1-9]\d{0,2}\.\d\d0$/.test(row.text('quantity') ?? '')
  );
}

function rootOf({ contract }: Holding): string | undefined {
  return contract?.kind === 'option' ? (contract.root ?? contract.symbol) : undefined;
}

/** A bad price costs a row its trust, and never its place in the risk. */
function priceDoubt(price: number | Skip | undefined): string | undefined {
  if (price === undefined || (typeof price === 'number' && price > 0)) return undefined;
  const fault = typeof price === 'object' ? price.detail : `its price is ${price}`;
  return `${fault}, so profit does not start from it`;
}

function unreadDoubt(
  row: HoldingRow,
  { contract }: Holding,
  quantity: number,
  { table, reading, line }: RowContext,
): string | undefined {
  const isBareTicker =
    contract !== undefined && !('expiry' in contract) && !isShares(row, quantity);
  const held = { quantity, isBareTicker, calendar: reading.calendar };
  const at = table.unread.find((one) => couldMatter(table.names[one], row.cells[one] ?? '', held));
  if (at === undefined) return undefined;
  const name = table.header[at];
  const doubt = `the column ${quoted(name)} is not read, and ${quoted(row.cells[at])} there could change the row's meaning. Give --mapping "${name}=FIELD", with a field such as side, contract, expiry, strike or right, or with ${IGNORE}`;
  if (table.isOwn) return doubt;
  throw new InputError(`${reading.file}, line ${line}: ${doubt}.`);
}

import type { IsoDate } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import type { CellReader } from '../cells/cell-reader.ts';
import { cleanCell, isBlank, toCode } from '../cells/cell-text.ts';
import type { Columns, Field } from './columns.ts';

const CLOCK_ALONE = /^\d\d?:\d\d(?![\d:]* \d)/;
const ENDS_IN_CLOCK = /(?:^|[ T])\d\d?:\d\d[\d:.]*(?: ?[AP]M)?$/i;

/** One row's values by field. A blank or absent cell is undefined; a bad one throws `BadRow`. */
export class Row {
  readonly #cells: readonly string[];
  readonly #columns: Columns;
  readonly #reader: CellReader;

  constructor(cells: readonly string[], columns: Columns, reader: CellReader) {
    this.#cells = cells;
    this.#columns = columns;
    this.#reader = reader;
  }

  hasColumn(field: Field): boolean {
    return this.#columns[field] !== undefined;
  }

  text(field: Field): string | undefined {
    const column = this.#columns[field];
    if (column === undefined) return undefined;
    const text = cellText(this.#cells, column);
    return isBlank(text) ? undefined : text;
  }

  code(field: Field): string | undefined {
    const text = this.text(field);
    return text && toCode(text);
  }

  number(field: Field): number | undefined {
    const text = this.text(field);
    return text === undefined ? undefined : this.#reader.number(text, field);
  }

  get cells(): readonly string[] {
    return this.#cells;
  }

  textAt(column: number): string {
    return cellText(this.#cells, column);
  }

  /** For a column that is named for its contents, as a ticker's closes are. */
  numberAt(column: number, name: string): number | undefined {
    const text = this.textAt(column);
    return isBlank(text) ? undefined : this.#reader.number(text, name);
  }

  date(field: Field): IsoDate | undefined {
    const text = this.text(field);
    return text === undefined ? undefined : this.#reader.date(text, field);
  }

  /** The quote time as an event's `ts`, from a time column, a date column or the two together. */
  time(): string {
    const field = this.hasColumn('time') ? 'time' : 'date';
    const text = this.text(field);
    if (text === undefined) throw new BadRow('bad-time', `the ${field} is missing`);
    const date = field === 'time' && CLOCK_ALONE.test(text) ? this.date('date') : undefined;
    const zone = this.hasColumn('zone') && ENDS_IN_CLOCK.test(text) && this.text('zone');
    const whole = date ? `${date} ${text}` : text;
    return this.#reader.time(zone ? `${whole} ${zone}` : whole, field, field === 'date');
  }
}

export function cellText(cells: readonly string[], column: number | undefined): string {
  return column === undefined ? '' : cleanCell(cells[column] ?? '');
}

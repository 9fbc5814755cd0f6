import type { IsoDate } from '@vixd/market';
import { attemptRow, BadRow } from '../cells/bad-row.ts';
import type { CellReader } from '../cells/cell-reader.ts';
import { isBlank, toCode } from '../cells/cell-text.ts';
import type { PositionField } from '../layouts/positions.ts';
import type { Places } from './columns.ts';

const MAX_AMOUNT = 1e12;

/** One row of a position file. A blank or absent cell is undefined; a bad one throws `BadRow`. */
export class HoldingRow {
  readonly cells: readonly string[];
  readonly #places: Places;
  readonly #reader: CellReader;

  constructor(cells: readonly string[], places: Places, reader: CellReader) {
    this.cells = cells;
    this.#places = places;
    this.#reader = reader;
  }

  text(field: PositionField): string | undefined {
    const cell = this.cells[this.#places[field] ?? -1] ?? '';
    return isBlank(cell) ? undefined : cell;
  }

  /** In capitals, with spaces between its words. Empty for a blank cell. */
  words(field: PositionField): string {
    return toCode(this.text(field) ?? '').replaceAll('_', ' ');
  }

  amount(field: PositionField, without = ''): number | undefined {
    const written = this.text(field)?.replace(without, '').trim();
    if (written === undefined) return undefined;
    const amount = this.#reader.number(written, field);
    if (written.endsWith('%')) throw new BadRow('bad-field', `${field} is a percentage`);
    if (Math.abs(amount) > MAX_AMOUNT) throw new BadRow('bad-field', `${field} is too large`);
    return amount;
  }

  /** For a figure that only serves as a check, so that a bad one is as good as none. */
  figure(field: PositionField): number | undefined {
    const amount = attemptRow(() => this.amount(field));
    return typeof amount === 'number' ? amount : undefined;
  }

  date(field: PositionField): IsoDate | undefined {
    const written = this.text(field);
    return written === undefined ? undefined : this.#reader.date(written, field);
  }
}

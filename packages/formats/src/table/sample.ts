import { attemptRow } from '../cells/bad-row.ts';
import { isBlank } from '../cells/cell-text.ts';
import type { Columns, Field } from './columns.ts';
import { cellText } from './row.ts';

/** The fields that together say what a row is about, apart from its time. */
export const IDENTITY: readonly Field[] = [
  ...(['kind', 'product', 'symbol', 'contract', 'underlying', 'root', 'call'] as const),
  ...(['expiry', 'strike', 'strikeThousandths', 'right', 'rateType'] as const),
];

/** A table's first rows, from which what its columns hold can be judged. */
export class Sample {
  readonly header: readonly string[];
  readonly columns: Columns;
  readonly rows: readonly string[][];
  readonly #mapped: readonly number[];

  constructor(
    header: readonly string[],
    columns: Columns,
    rows: readonly string[][],
    mapped: readonly number[] = [],
  ) {
    this.#mapped = mapped;
    this.header = header;
    this.columns = columns;
    this.rows = rows;
  }

  has(...anyOf: Field[]): boolean {
    return anyOf.some((field) => field in this.columns);
  }

  /** Whether the user has said which column holds this field. */
  isMapped(field: Field): boolean {
    return this.#mapped.includes(this.columns[field] ?? -1);
  }

  /** The distinct values of a column, without blanks. */
  values(column: number | undefined): string[] {
    const texts = new Set(this.rows.map((cells) => cellText(cells, column)));
    return [...texts].filter((text) => !isBlank(text));
  }

  /** Whether a column has values, and nine in ten pass: one bad row decides nothing. */
  holds(column: number | undefined, test: (text: string) => unknown): boolean {
    const values = this.values(column).slice(0, 50);
    const passed = values.filter((text) => attemptRow(() => Boolean(test(text))) === true);
    return values.length > 0 && passed.length >= 0.9 * values.length;
  }

  /** The rows that agree in all these fields, together. */
  groupBy(fields: readonly Field[]): string[][][] {
    const groups = new Map<string, string[][]>();
    for (const cells of this.rows) {
      const key = fields.map((field) => cellText(cells, this.columns[field])).join('\n');
      const group = groups.get(key) ?? [];
      groups.set(key, group);
      group.push(cells);
    }
    return [...groups.values()];
  }
}

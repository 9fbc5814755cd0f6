import { attemptRow } from '../cells/bad-row.ts';
import { readAmount, type HoldingRow } from './holding.ts';

/** Rounding, as a share of the values' sizes. */
const TOLERANCE = 0.001;

/** Adds up a table's market values, to find a row that its total has and the file lacks. */
export class Totals {
  #all = 0;
  #sinceTotal = 0;
  #gross = 0;

  add(row: HoldingRow): void {
    const value = valueOf(row) ?? 0;
    this.#all += value;
    this.#sinceTotal += value;
    this.#gross += Math.abs(value);
  }

  /** Why a total is neither that of all rows above it nor that of its own group. */
  faultOf(row: HoldingRow): string | undefined {
    const [total, sums] = [valueOf(row), [this.#all, this.#sinceTotal]];
    this.#sinceTotal = 0;
    if (total === undefined) return undefined;
    if (sums.some((sum) => Math.abs(sum - total) <= 1 + TOLERANCE * this.#gross)) return undefined;
    return `the total is ${total}, but the rows' values add up to ${this.#all.toFixed(2)}`;
  }
}

function valueOf(row: HoldingRow): number | undefined {
  const value = attemptRow(() => readAmount(row, 'value'));
  return typeof value === 'number' ? value : undefined;
}

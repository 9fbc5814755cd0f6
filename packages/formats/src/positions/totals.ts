import { hasSize } from './quantity.ts';
import type { RejectedRow } from './position-file.ts';
import type { HoldingRow } from './row.ts';

/** Rounding, as a share of the values' sizes. */
const TOLERANCE = 0.001;
/** Each total is tried against each group, so a file with more is not checked. */
const MOST_GROUPS = 5000;
const TOTAL = /^(?:.* )?(?:sub-?)?totals?:?$/i;
const TOTAL_OF = /^(?:grand |sub-?)?totals?\b/i;

/** A row's market value, or a total of such rows. */
export interface Valued {
  line: number;
  value: number;
  /** What a total calls itself. */
  label?: string;
  /** Totals may leave out futures, whose value is no asset. */
  isFuture?: boolean;
  currency: string;
  table: number;
}

/** What a row of totals calls itself. Undefined for any other row. */
export function totalLabel(row: HoldingRow, written: string): string | undefined {
  if (TOTAL.test(written)) return written;
  if (written !== '' && (hasSize(row) || !TOTAL_OF.test(written))) return undefined;
  return row.cells.find((cell) => TOTAL.test(cell) || TOTAL_OF.test(cell));
}

/** The totals that no run of the file's rows adds up to, so that a row may be lost or doubled. */
export function faultyTotals(all: readonly Valued[]): RejectedRow[] {
  const rows = all.filter(({ label }) => label === undefined);
  const gross = rows.reduce((sum, { value }) => sum + Math.abs(value), 0);
  // Without exchange rates, a total of several currencies cannot be checked.
  const currencies = new Set(all.map(({ currency }) => currency).filter(Boolean));
  // Running sums, with futures and without, wherever a group could start or end.
  const running = [0, 0];
  const marks = all.map((entry, at) => {
    const before = [...running];
    if (entry.label === undefined) running[0] += entry.value;
    if (entry.label === undefined && !entry.isFuture) running[1] += entry.value;
    const previous = all.at(at - 1);
    const isStart = at === 0 || previous?.label !== undefined || previous?.table !== entry.table;
    return { entry, before, isEdge: isStart || entry.label !== undefined };
  });
  const edges = [...marks.filter(({ isEdge }) => isEdge).map(({ before }) => before), running];
  if (currencies.size > 1 || edges.length > MOST_GROUPS) return [];
  return marks.flatMap(({ entry: { line, label, value }, before }) => {
    if (label === undefined || value === 0) return [];
    const own = edges.indexOf(before);
    // A total may stand below its rows or above them.
    const spans = (edge: number[], at: number): boolean =>
      edge.some((sum, way) => {
        const total = Math.sign(at - own) * (sum - before[way]);
        return at !== own && Math.abs(total - value) <= 1 + TOLERANCE * gross;
      });
    if (edges.some(spans)) return [];
    const reason = `the total is ${value}, but the rows' values add up to ${running[0].toFixed(2)}`;
    return { line, symbol: label, reason };
  });
}

import type { ModelRange } from '@vixd/records';
import { textTable, type Column } from '../text-table.ts';

type Row = ModelRange['parameters'][number];

/** What each free setting does to a figure, the one that matters most first. */
export function modelRangeLines(
  range: ModelRange | null | undefined,
  format: (value: number) => string,
): string[] {
  if (!range) return [];
  const { low, high, parameter, parameters, calibrations, rejected } = range;
  const columns: Column<Row>[] = [
    { title: 'setting', cell: (row) => row.parameter, align: 'left' },
    { title: 'flag', cell: (row) => row.flag, align: 'left' },
    { title: 'low', cell: (row) => format(row.low) },
    { title: 'high', cell: (row) => format(row.high) },
  ];
  return [
    `Model range: ${format(low)} to ${format(high)}. ${parameter} matters most.`,
    ...textTable(columns, parameters),
    `  ${calibrations} other calibrations fit the quotes${rejected > 0 ? `, and ${rejected} did not` : ''}.`,
  ];
}

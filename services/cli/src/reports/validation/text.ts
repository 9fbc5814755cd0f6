import type { Validation } from '@vixd/validation';
import { textTable } from '../../text-table.ts';
import { headline, sectionsOf } from './sections.ts';

export function validationReport(result: Validation): string[] {
  const tables = sectionsOf(result).flatMap(({ title, columns, rows, legend }) => [
    '',
    title,
    ...textTable(columns, rows),
    ...legend.map((line) => `  ${line}`),
  ]);
  return [headline(result), ...tables, ...(result.notes.length > 0 ? ['', ...result.notes] : [])];
}

export interface Column<Row> {
  title: string;
  cell: (row: Row) => string;
  /** Numbers align right, which is the default. */
  align?: 'left' | 'right';
}

/** Aligned columns for a terminal, as lines. */
export function textTable<Row>(columns: Column<Row>[], rows: readonly Row[]): string[] {
  const cells = [
    columns.map((column) => column.title),
    ...rows.map((row) => columns.map((column) => column.cell(row))),
  ];
  const widths = columns.map((_, index) =>
    cells.reduce((widest, line) => Math.max(widest, line[index].length), 0),
  );
  const pad = (text: string, index: number): string =>
    columns[index].align === 'left' ? text.padEnd(widths[index]) : text.padStart(widths[index]);
  return cells.map((line) => `  ${line.map(pad).join('  ')}`.trimEnd());
}

/** Those that have any lines, with an empty line between them. */
export function paragraphs(sections: string[][]): string[] {
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap((lines, i) => (i ? ['', ...lines] : lines));
}

/** A figure that does not exist shows as a dash. */
export function fixed(value: number | null | undefined, digits = 2): string {
  if (value === null || value === undefined) return '-';
  return value.toFixed(digits).replace(/^-(?=[0.]+$)/, '');
}

export function percent(fraction: number | null | undefined, digits = 1): string {
  return fraction === null || fraction === undefined ? '-' : `${fixed(100 * fraction, digits)}%`;
}

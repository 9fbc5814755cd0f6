import type { ComponentChildren, VNode } from 'preact';
import { signed, toneOf, type Figure } from '../figures.ts';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  /** `text` aligns left, where figures align right. `spare` gives way on a narrow screen. */
  class?: string;
  hint?: string;
}

interface TableProps<Row> {
  columns: Column<Row>[];
  rows: Row[];
  rowClass?: (row: Row) => string;
  onChoose?: (row: Row) => void;
}

export function Table<Row>({ columns, rows, rowClass, onChoose }: TableProps<Row>): VNode {
  return (
    <div class="table">
      <table class={onChoose && 'choosable'}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col" class={column.class} title={column.hint}>
                {column.title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr class={rowClass?.(row)} onClick={onChoose && (() => onChoose(row))}>
              {columns.map((column) => (
                <td class={column.class}>{column.cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A gain or a loss, in its colour. Whole dollars unless `format` says otherwise. */
export function Change({ of, format }: { of: Figure; format?: (value: Figure) => string }): VNode {
  const text = format ? format(of) : signed(of, 0);
  return <span class={/[1-9]/.test(text) ? toneOf(of) : 'muted'}>{text}</span>;
}

/** A bar to the left or right of zero, full at the largest of `among`. */
export function Bar({ of, among }: { of: number; among: number[] }): VNode {
  const largest = Math.max(...among.map(Math.abs)) || 1;
  return (
    <span class="bar-track">
      <i class={toneOf(of)} style={{ width: `${(50 * Math.abs(of)) / largest}%` }} />
    </span>
  );
}

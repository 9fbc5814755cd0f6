import type { ChangedFigure } from '@vixd/records';
import type { VNode } from 'preact';
import { fixed, signed } from '../figures.ts';
import { Table, type Column } from '../parts/table.tsx';

/** A change has no colour, since more delta or less is neither good nor bad. */
export function ChangeTable({ of, rows }: { of: string; rows: ChangedFigure[] }): VNode | null {
  const columns: Column<ChangedFigure>[] = [
    { title: of, class: 'text clipped', cell: ({ name }) => <span title={name}>{name}</span> },
    { title: 'Before', cell: ({ before }) => fixed(before, 0) },
    { title: 'After', cell: ({ after }) => <b>{fixed(after, 0)}</b> },
    { title: 'Change', cell: ({ change }) => signed(change, 0) },
  ];
  return rows.length > 0 ? <Table columns={columns} rows={rows} /> : null;
}

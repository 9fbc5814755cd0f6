import type { ExpiryVega } from '@vixd/records';
import type { VNode } from 'preact';
import { signed } from '../figures.ts';
import { Table, type Column } from '../parts/table.tsx';
import { shortDate } from '../times.ts';

const COLUMNS: Column<ExpiryVega>[] = [
  {
    title: 'Options',
    class: 'text',
    cell: ({ underlying, expiry }) => `${underlying} ${shortDate(expiry)}`,
  },
  { title: '$/vol pt', cell: ({ dollarsPerVolPoint }) => signed(dollarsPerVolPoint, 0) },
];

export function VegaLadder({ vegas }: { vegas: ExpiryVega[] }): VNode {
  return (
    <div>
      <h3>Vega by expiry</h3>
      <Table columns={COLUMNS} rows={vegas} />
    </div>
  );
}

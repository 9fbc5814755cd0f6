import type { ExpiryVega, Risk } from '@vixd/records';
import type { VNode } from 'preact';
import { fixed, signed } from '../figures.ts';
import { Table, type Column } from '../parts/table.tsx';
import { shortDate } from '../times.ts';

const COLUMNS: Column<ExpiryVega>[] = [
  {
    title: 'Options',
    class: 'text',
    cell: ({ underlying, expiry }) => `${underlying} ${shortDate(expiry)}`,
  },
  { title: '$/vol pt', cell: ({ dollarsPerVolPoint }) => signed(dollarsPerVolPoint, 0) },
  {
    title: 'Weight',
    class: 'spare muted',
    hint: 'Points that it usually moves for one of 30-day volatility',
    cell: ({ weight }) => fixed(weight, 2),
  },
];

export function VegaLadder({ book }: { book: Risk }): VNode {
  const { vegaByExpiry: vegas, weightedVega } = book;
  return (
    <div>
      <h3>Vega by expiry</h3>
      <Table columns={COLUMNS} rows={vegas} />
      {vegas.length > 0 && <p class="muted">Weighted by maturity: {signed(weightedVega, 0)}</p>}
    </div>
  );
}

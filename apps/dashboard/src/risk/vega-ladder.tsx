import type { ExpiryVega, Risk } from '@vixd/records';
import type { VNode } from 'preact';
import { fixed, signed } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { shortDate } from '../times.ts';

const COLUMNS: Column<ExpiryVega>[] = [
  {
    title: 'Options',
    class: 'text',
    cell: ({ underlying, root, expiry }) => `${root ?? underlying}  ${shortDate(expiry)}`,
  },
  {
    title: '$/vol pt',
    hint: 'Its weight is the points that an expiry’s volatility usually moves with one at 30 days',
    cell: ({ dollarsPerVolPoint, weight }) => (
      <span title={`Weight ${fixed(weight, 2)}`}>{signed(dollarsPerVolPoint, 0)}</span>
    ),
  },
];

export function VegaLadder({ book }: { book: Risk }): VNode {
  const { vegaByExpiry: vegas, weightedVega, equity } = book;
  return (
    <div>
      <h3>
        Vega by expiry <Download record={`risk:${book.book}`} table="vega" />
      </h3>
      <Table columns={COLUMNS} rows={[...vegas, ...(equity?.vegaByExpiry ?? [])]} />
      {vegas.length > 0 && (
        <p class="muted">
          Weighted{equity?.vegaByExpiry.length ? ', without SPX' : ''}: {signed(weightedVega, 0)}
        </p>
      )}
    </div>
  );
}

import type { ExpiryDelta, Risk } from '@vixd/records';
import type { VNode } from 'preact';
import { fixed, signed } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { Bar, Table, type Column } from '../parts/table.tsx';
import { longDate } from '../times.ts';

/** The book's exposure to each VX expiry, with ETPs looked through, and the trade that ends it. */
export function DeltaLadder({ book }: { book: Risk }): VNode {
  const rows = book.delta.filter(({ dollarsPerPoint, gamma }) => dollarsPerPoint || gamma);
  const deltas = rows.map(({ dollarsPerPoint }) => dollarsPerPoint);
  const columns: Column<ExpiryDelta>[] = [
    { title: 'VX expiry', class: 'text', cell: ({ expiry }) => longDate(expiry) },
    { title: 'Delta, $/pt', cell: ({ dollarsPerPoint }) => signed(dollarsPerPoint, 0) },
    { title: '', class: 'bar', cell: (row) => <Bar of={row.dollarsPerPoint} among={deltas} /> },
    {
      title: 'Black',
      class: 'spare muted',
      hint: 'Delta with each option’s volatility held fixed',
      cell: ({ blackDollarsPerPoint }) => signed(blackDollarsPerPoint, 0),
    },
    {
      title: 'Gamma',
      class: 'spare',
      hint: 'The change in delta when every future rises one point',
      cell: ({ gamma }) => signed(gamma, 0),
    },
    {
      title: 'Hedge',
      hint: 'The VX futures that flatten this expiry, with minis as tenths',
      cell: ({ expiry }) => {
        const hedge = book.hedges.find((each) => each.expiry === expiry);
        const futures = hedge ? hedge.contracts + hedge.minis / 10 : 0;
        return futures ? `${futures > 0 ? 'buy' : 'sell'} ${fixed(Math.abs(futures), 1)}` : '';
      },
    },
  ];
  return (
    <div>
      <h3>
        Delta by expiry{' '}
        <span>
          <Download record={`risk:${book.book}`} table="hedges" label="Hedges" />
          <Download record={`risk:${book.book}`} table="delta" />
        </span>
      </h3>
      <Table columns={columns} rows={rows} />
    </div>
  );
}

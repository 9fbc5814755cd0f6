import type { Profit } from '@vixd/records';
import type { VNode } from 'preact';
import { Download } from '../parts/download.tsx';
import { Bar, Change, Table, type Column } from '../parts/table.tsx';
import { clockOf } from '../times.ts';

const PARTS = {
  futures: 'Futures',
  gamma: 'Gamma',
  volatility: 'Volatility',
  time: 'Time',
  roll: 'Roll',
  basis: 'ETP basis',
  trading: 'Trading',
  remainder: 'Remainder',
};
type Part = keyof typeof PARTS;

/** It is called the day's only if it runs from the previous close. */
export function profitTitle(profit: Profit | null): string {
  if (!profit) return 'Profit';
  const { since, fromClose, unmeasured } = profit;
  const part = unmeasured > 0 ? ', in part' : '';
  if (since === null) return `Profit from own prices${part}`;
  return `${fromClose ? 'Day’s profit' : `Profit since ${clockOf(since).slice(0, 5)}`}${part}`;
}

export function ProfitExplained({ profit, book }: { profit: Profit | null; book?: string }): VNode {
  return (
    <div>
      <h3>
        {profitTitle(profit)} explained{' '}
        {profit && book !== undefined && <Download record={`risk:${book}`} table="profit" />}
      </h3>
      {profit ? <Parts profit={profit} /> : <p class="muted">Nothing to measure it from yet.</p>}
      {profit?.equity !== undefined && (
        <p class="muted">
          Of which the S&P 500: <Change of={profit.equity} />
        </p>
      )}
      {profit?.smilesSince && (
        <p class="muted">Volatility is measured from {clockOf(profit.smilesSince).slice(0, 5)}.</p>
      )}
    </div>
  );
}

function Parts({ profit }: { profit: Profit }): VNode {
  const parts = Object.keys(PARTS) as Part[];
  const amounts = parts.map((part) => profit[part]);
  const columns: Column<Part>[] = [
    { title: 'Cause', class: 'text', cell: (part) => PARTS[part] },
    { title: '$', cell: (part) => <Change of={profit[part]} /> },
    { title: '', class: 'bar', cell: (part) => <Bar of={profit[part]} among={amounts} /> },
  ];
  return <Table columns={columns} rows={parts} />;
}

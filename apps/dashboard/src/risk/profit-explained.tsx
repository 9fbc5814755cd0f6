import type { Profit } from '@vixd/records';
import type { VNode } from 'preact';
import { Bar, Change, Table, type Column } from '../parts/table.tsx';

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

export function ProfitExplained({ profit }: { profit: Profit | null }): VNode {
  return (
    <div>
      <h3>Day’s profit explained</h3>
      {profit ? <Parts profit={profit} /> : <p class="muted">Nothing to measure it from yet.</p>}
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

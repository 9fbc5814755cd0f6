import { isInside, type JointSlice } from '@vixd/records';
import type { VNode } from 'preact';
import { fixed, percent } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useRecord } from '../live/shown-record.ts';
import { Download } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { shortDate } from '../times.ts';

interface Row {
  expiry: string;
  isQuoted: boolean;
  vol: number;
  withFirst: number;
  withNext: number | undefined;
}

const COLUMNS: Column<Row>[] = [
  {
    title: 'Future',
    class: 'text',
    hint: 'An unquoted future follows the fitted curve',
    cell: ({ expiry, isQuoted }) => `${shortDate(expiry)}${isQuoted ? '' : ', unquoted'}`,
  },
  { title: 'Volatility', hint: "Of the first day's log return", cell: ({ vol }) => percent(vol) },
  {
    title: 'Corr. with front',
    hint: "The correlation of that return with the first future's",
    cell: ({ withFirst }) => fixed(withFirst, 3),
  },
  {
    title: 'Corr. with next',
    hint: "The correlation of its logarithm with the next future's, when it settles",
    cell: ({ withNext }) => fixed(withNext, 3),
  },
];

function tally(slices: JointSlice[]): string {
  const quotes = slices.flatMap((slice) => slice.quotes.filter(({ fitted }) => fitted));
  return `${quotes.filter(isInside).length}/${quotes.length}`;
}

/** How the futures move in the model that prices spreads and barriers. */
export function JointModelPanel({ live }: { live: LiveState }): VNode {
  const record = useRecord(live, 'slv:curve');
  const frame = { id: 'joint-model', title: 'Whole-curve model', verdict: record };
  if (!record?.dynamics) return <Panel {...frame} />;
  const { VIX, VXX, dynamics } = record;
  const rows = dynamics.expiries.map((expiry, index) => ({
    expiry,
    isQuoted: dynamics.quoted[index],
    vol: dynamics.vols[index],
    withFirst: dynamics.correlations[0][index],
    withNext: dynamics.legCorrelations[VIX.slices.findIndex((slice) => slice.expiry === expiry)],
  }));
  const ofEtp = VXX.slices.length > 0 ? ` and ${tally(VXX.slices)} VXX` : '';
  return (
    <Panel
      {...frame}
      controls={<Download record="slv:curve" table="dynamics" />}
      summary={`${tally(VIX.slices)} VIX${ofEtp} quotes inside bid-ask`}
    >
      <div class="scrolling" tabIndex={0}>
        <Table columns={COLUMNS} rows={rows} />
      </div>
    </Panel>
  );
}

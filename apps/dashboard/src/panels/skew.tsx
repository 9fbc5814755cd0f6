import type { Analytics, SmileMeasures } from '@vixd/records';
import type { VNode } from 'preact';
import { exists, fixed, percent, signed } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useUnderlying } from '../live/members.ts';
import { Download } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { DAYS_A_YEAR, longDate } from '../times.ts';
import { verdictOn } from './term-structure.tsx';

const COLUMNS: Column<SmileMeasures>[] = [
  {
    title: 'Expiry',
    class: 'text',
    cell: ({ expiry, root }) => (
      <>
        {longDate(expiry)} <small class="muted">{root}</small>
      </>
    ),
  },
  { title: 'Days', class: 'muted', cell: ({ t }) => fixed(t * DAYS_A_YEAR, 0) },
  { title: 'Forward', class: 'spare', cell: ({ forward }) => fixed(forward) },
  { title: 'ATM vol', cell: ({ atmVol }) => percent(atmVol) },
  {
    title: '25Δ call − put',
    hint: 'The risk reversal, in vol points',
    cell: ({ riskReversal: gap }) => signed(exists(gap) ? 100 * gap : null, 1),
  },
  {
    title: 'Slope',
    hint: 'Vol points for each 1% of strike, at the forward',
    cell: ({ skew }) => signed(skew),
  },
];

export function SkewPanel({ live }: { live: LiveState }): VNode {
  const { chosen: symbol } = useUnderlying(live);
  const measured: Partial<Analytics['smiles']> = live.records.analytics?.smiles ?? {};
  const rows = measured[symbol] ?? [];
  return (
    <Panel
      id="skew"
      title={`${symbol} skew`}
      verdict={verdictOn(live, symbol)}
      controls={rows.length > 0 && <Download record="analytics" table="smiles" />}
      summary="In vol points. Slope is for each 1% of strike, at the forward."
      lacking={`No ${symbol} options are quoted.`}
    >
      {rows.length > 0 && (
        <div class="scrolling" tabIndex={0}>
          <Table columns={COLUMNS} rows={rows} />
        </div>
      )}
    </Panel>
  );
}

import type { Arbitrage, ArbitrageLeg, Published } from '@vixd/records';
import type { VNode } from 'preact';
import { exists, fixed, plain, signed } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { shortDate } from '../times.ts';

const COLUMNS: Column<Arbitrage>[] = [
  {
    title: 'Expiry',
    class: 'text',
    cell: ({ symbol, expiry }) => `${symbol} ${shortDate(expiry)}`,
  },
  {
    title: 'Kind',
    class: 'text',
    cell: ({ kind, meanReversion }) => (exists(meanReversion) ? `${kind}*` : kind),
  },
  {
    title: 'Legs',
    class: 'text clipped muted',
    cell: ({ legs }) => (
      <span title={legs.map(tradeOf).join('\n')}>{legs.map(nameOf).join(' / ')}</span>
    ),
  },
  { title: 'Profit', cell: ({ profit }) => fixed(profit, 3) },
];

export function ArbitragesPanel(props: { analytics: Published<'analytics'> | undefined }): VNode {
  const { arbitrages = [], arbitrageCount } = props.analytics ?? {};
  const caveat = arbitrages.some(({ meanReversion }) => exists(meanReversion))
    ? ' · * rests on the mean reversion'
    : '';
  return (
    <Panel
      id="arbitrages"
      title="Arbitrage in the quotes"
      verdict={props.analytics}
      controls={arbitrages.length > 0 && <Download record="analytics" table="arbitrages" />}
      summary={`${arbitrageCount} found · profit is in points, before costs${caveat}`}
    >
      {props.analytics && props.analytics.status !== 'unavailable' && (
        <div class="scrolling" tabIndex={0}>
          <Table columns={COLUMNS} rows={arbitrages} />
          {arbitrages.length === 0 && (
            <p class="lacking">None can be traded at the bids and asks.</p>
          )}
        </div>
      )}
    </Panel>
  );
}

function nameOf({ instrument, strike, right }: ArbitrageLeg): string {
  return exists(strike) ? `${plain(strike)}${right}` : instrument;
}

function tradeOf(leg: ArbitrageLeg): string {
  const expiry = leg.expiry ? `${shortDate(leg.expiry)} ` : '';
  return `${signed(leg.quantity)} ${expiry}${nameOf(leg)} at ${fixed(leg.price)}`;
}

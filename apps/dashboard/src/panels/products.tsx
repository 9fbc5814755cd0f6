import type { Holding } from '@vixd/records';
import type { VNode } from 'preact';
import {
  exists,
  fixed,
  percent,
  plain,
  relativeChange,
  signed,
  signedPercent,
} from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useProduct, type Product } from '../live/members.ts';
import { Download } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Change, Table, type Column } from '../parts/table.tsx';
import { longDate } from '../times.ts';

const PRODUCT_COLUMNS: Column<Product>[] = [
  {
    title: 'Product',
    class: 'text',
    cell: ({ symbol, status, reasons, accelerated }) => (
      <button type="button" class={status} title={[status, ...reasons].join('\n')}>
        <i class="light" role="img" aria-label={status} />
        <b>{symbol}</b>
        {accelerated && <span class="tag breach">callable</span>}
      </button>
    ),
  },
  {
    title: 'Lev.',
    class: 'spare',
    hint: 'Leverage',
    cell: ({ leverage }) => `${plain(leverage)}×`,
  },
  { title: 'Price', cell: ({ marketPrice }) => fixed(marketPrice) },
  { title: 'Fair value', cell: ({ fairValue }) => fixed(fairValue) },
  { title: 'Premium', cell: ({ premium }) => signedPercent(premium) },
  {
    title: 'Day',
    hint: 'Fair value against the last closing value',
    cell: ({ fairValue, previousClose }) => (
      <Change of={relativeChange(fairValue, previousClose)} format={signedPercent} />
    ),
  },
  {
    title: 'Roll cost',
    hint: 'A year, if the curve keeps its shape. Negative is a gain',
    cell: ({ rollCost }) => percent(rollCost?.annual, 0),
  },
];

const SOURCE_MARKS = { future: '', parity: 'by parity', close: 'last close' };

export function ProductsPanel({ live }: { live: LiveState }): VNode {
  const { products, chosen: name, onChoose } = useProduct(live);
  const chosen = products.find(({ symbol }) => symbol === name);
  const hasFigures = products.some(({ fairValue, marketPrice }) =>
    exists(fairValue ?? marketPrice),
  );
  return (
    <Panel
      id="products"
      title="Exchange-traded products"
      verdict={chosen}
      controls={
        hasFigures && (
          <>
            <Download record="etp" />
            <Download record="etp" table="holdings" label="Holdings" />
          </>
        )
      }
      summary={chosen && summaryOf(chosen)}
    >
      {hasFigures && (
        <div class="scrolling" tabIndex={0}>
          <Table
            columns={PRODUCT_COLUMNS}
            rows={products}
            rowClass={(row) => `${row.status} ${row === chosen ? 'chosen' : ''}`}
            onChoose={({ symbol }) => onChoose(symbol)}
          />
          {chosen && <Table columns={holdingColumns(chosen)} rows={chosen.holdings} />}
        </div>
      )}
    </Panel>
  );
}

function holdingColumns({ symbol, rebalance }: Product): Column<Holding>[] {
  const isWhole = exists(rebalance?.sharesOutstanding);
  return [
    {
      title: `${symbol} holds`,
      class: 'text',
      cell: ({ expiry, source }) => (
        <>
          VX {longDate(expiry)} <span class="muted">{source && SOURCE_MARKS[source]}</span>
        </>
      ),
    },
    { title: 'Weight', cell: ({ weight }) => percent(weight) },
    { title: 'Price', cell: ({ price }) => fixed(price) },
    {
      title: isWhole ? 'To trade' : 'To trade, per 1m',
      hint: `VX contracts to buy at the close, for ${isWhole ? 'all' : 'a million'} shares`,
      cell: ({ expiry }) => {
        const trade = rebalance?.trades.find((each) => each.expiry === expiry);
        return signed(trade?.contracts ?? trade?.contractsPerMillionShares, 0);
      },
    },
  ];
}

function summaryOf({ symbol, index, indexReturn, band, distance }: Product): string {
  const parts = [
    `${symbol}: ${index} index ${signedPercent(indexReturn)}`,
    band && `fair ${fixed(band.low)} to ${fixed(band.high)}`,
    exists(distance?.toZero) && `zero at a further ${signedPercent(distance.toZero, 0)}`,
  ];
  return parts.filter(Boolean).join(' · ');
}

import { deltaSize, type ClosedPosition, type PositionRisk } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { counted, fixed, percent, signed } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useBook } from '../live/members.ts';
import { Download } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Change, Table, type Column } from '../parts/table.tsx';
import { clockOf, withNewYorkTimes } from '../times.ts';

const MAX_ROWS = 100;

const COLUMNS: Column<PositionRisk>[] = [
  {
    title: 'Position',
    class: 'text wrapped',
    cell: ({ symbol, description, reason, note, expired }) => (
      <>
        <span title={symbol}>{description ?? symbol}</span>
        {expired && <span class="muted"> expired</span>}
        {reason && <small class="reason">{withNewYorkTimes(reason)}</small>}
        {note && !reason && <small class="muted"> {note}</small>}
      </>
    ),
  },
  {
    title: 'Book',
    class: 'text spare muted',
    cell: ({ book }) => (
      <span class="short" title={book}>
        {book}
      </span>
    ),
  },
  {
    title: 'Quantity',
    cell: ({ quantity }) => signed(quantity, Number.isInteger(quantity) ? 0 : 2),
  },
  {
    title: 'Price',
    hint: 'A star marks a price outside the quote. The notes give the reason',
    cell: ({ price, outside }) => (
      <span title={outside}>
        {outside && '* '}
        {fixed(price, 3)}
      </span>
    ),
  },
  { title: 'Bid', class: 'spare muted', cell: ({ bid }) => fixed(bid, 2) },
  { title: 'Ask', class: 'spare muted', cell: ({ ask }) => fixed(ask, 2) },
  { title: 'Vol', class: 'spare', cell: ({ vol }) => percent(vol) },
  { title: 'Value, $', class: 'spare', cell: ({ value }) => fixed(value, 0) },
  { title: 'Profit, $', cell: profitOf },
  { title: 'Delta, $/pt', cell: ({ delta }) => signed(delta, 0) },
  { title: 'Gamma', class: 'spare', cell: ({ gamma }) => signed(gamma, 0) },
  { title: 'Vega', class: 'spare', cell: ({ vega }) => signed(vega, 0) },
  { title: 'Theta', class: 'spare', cell: ({ theta }) => signed(theta, 0) },
];

const EQUITY_COLUMNS: Column<PositionRisk>[] = [
  {
    title: 'SPX delta',
    hint: 'Dollars for a point of the S&P 500',
    cell: ({ equityDelta }) => signed(equityDelta, 0),
  },
  { title: 'SPX vega', class: 'spare', cell: ({ equityVega }) => signed(equityVega, 0) },
];

function profitOf({ profit, since }: PositionRisk): VNode {
  return (
    <>
      {since && <small class="muted">since {clockOf(since).slice(0, 5)} </small>}
      <Change of={profit} />
    </>
  );
}

/** A row that went today has a price and a profit, and no risk. */
function asPosition({ closedAt, ...row }: ClosedPosition): PositionRisk {
  const none = { delta: null, blackDelta: null, gamma: null, vega: null, theta: null };
  const description = `${row.description ?? row.symbol}, closed ${clockOf(closedAt).slice(0, 5)}`;
  return { ...row, description, value: null, vol: null, ...none };
}

export function PositionsPanel({ live }: { live: LiveState }): VNode {
  const { book, lacking } = useBook(live);
  const rows = useMemo(() => worthShowing(book?.positions ?? []), [book]);
  const closed = (book?.closed ?? []).slice(0, MAX_ROWS).map(asPosition);
  const count = book?.positions.length ?? 0;
  const summary =
    count > rows.length
      ? `${rows.length} of ${counted(count, 'position')}: those in doubt, then the largest deltas`
      : counted(count, 'position');
  return (
    <Panel
      id="positions"
      title="Positions"
      verdict={book}
      controls={book && <Download record={`risk:${book.book}`} />}
      summary={summary}
      lacking={book ? 'The book is empty.' : lacking}
    >
      {rows.length + closed.length > 0 && (
        <div class="scrolling" tabIndex={0}>
          <Table
            columns={book?.equity ? [...COLUMNS, ...EQUITY_COLUMNS] : COLUMNS}
            rows={[...rows, ...closed]}
          />
        </div>
      )}
    </Panel>
  );
}

/** Those with a reason lead. The rest keep the book's order, so that rows do not jump about. */
function worthShowing(positions: PositionRisk[]): PositionRisk[] {
  const doubtFirst = (a: PositionRisk, b: PositionRisk): number =>
    Number(b.reason !== undefined) - Number(a.reason !== undefined);

  const ranked = positions.toSorted((a, b) => doubtFirst(a, b) || deltaSize(b) - deltaSize(a));
  const kept = new Set(ranked.slice(0, MAX_ROWS));
  return positions.filter((position) => kept.has(position)).sort(doubtFirst);
}

import type { Published } from '@vixd/records';
import type { VNode } from 'preact';
import { fixed, milliseconds } from '../figures.ts';
import { Facts } from '../parts/facts.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { clockOf } from '../times.ts';

type Entry = [name: string, figure: number];

const FIT_COLUMNS: Column<Entry>[] = [
  { title: 'Last fit', class: 'text', cell: ([name]) => name },
  { title: 'Took', cell: ([, time]) => milliseconds(time) },
];

const REJECT_COLUMNS: Column<Entry>[] = [
  {
    title: 'Rejected',
    class: 'text clipped',
    cell: ([reason]) => <span title={reason}>{reason}</span>,
  },
  { title: 'Events', cell: ([, count]) => fixed(count, 0) },
];

export function OperationsPanel({ status }: { status: Published<'status'> | undefined }): VNode {
  const heardAt = status?.quotes.lastReceivedAt;
  return (
    <Panel
      id="operations"
      title="Operations"
      verdict={status}
      summary={
        heardAt ? `The last quote arrived at ${clockOf(heardAt)}, wall time in New York` : ''
      }
    >
      {status && <Operations {...status} />}
    </Panel>
  );
}

function Operations({ quotes, jobs, fitMs }: Published<'status'>): VNode {
  const rejects = Object.entries(quotes.rejected).sort(([, a], [, b]) => b - a);
  return (
    <div class="scrolling">
      <Facts
        facts={[
          ['Quotes a second', fixed(quotes.perSecond, 0)],
          ['Accepted', fixed(quotes.accepted, 0)],
          ['Instruments', fixed(quotes.instruments, 0)],
          ['Kafka lag', fixed(quotes.lag, 0), 'Events that ingest has yet to read'],
          [
            'Rejected',
            fixed(
              rejects.reduce((sum, [, count]) => sum + count, 0),
              0,
            ),
          ],
          ['Jobs running', fixed(jobs.active, 0)],
          ['Jobs waiting', fixed(jobs.waiting, 0)],
          ['Workers', <span class={jobs.workers === 0 ? 'down' : ''}>{jobs.workers}</span>],
        ]}
      />
      <div class="side-by-side">
        <Table columns={FIT_COLUMNS} rows={Object.entries(fitMs)} />
        <Table columns={REJECT_COLUMNS} rows={rejects.length > 0 ? rejects : [['none', 0]]} />
      </div>
    </div>
  );
}

import { isRecordName, membersOf, type Published, type RecordSet } from '@vixd/records';
import type { VNode } from 'preact';
import { fixed, milliseconds } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { recordTitle } from '../live/record-names.ts';
import { Facts } from '../parts/facts.tsx';
import { Panel, Remarks } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { clockOf } from '../times.ts';

type Entry = [name: string, figure: number];

const FIT_COLUMNS: Column<Entry>[] = [
  {
    title: 'Last fit',
    class: 'text',
    cell: ([name]) => (isRecordName(name) ? recordTitle(name) : name),
  },
  { title: 'Fit time', cell: ([, time]) => milliseconds(time) },
];

const REJECT_COLUMNS: Column<Entry>[] = [
  {
    title: 'Rejected',
    class: 'text clipped',
    cell: ([reason]) => <span title={reason}>{reason}</span>,
  },
  { title: 'Events', cell: ([, count]) => fixed(count, 0) },
];

type Source = Published<`source:${string}`>;

const SOURCE_COLUMNS: Column<Source>[] = [
  { title: 'Source', class: 'text', cell: ({ name }) => name },
  {
    title: 'State',
    class: 'text',
    // A feed that has died still has `connected` in its last record.
    cell: ({ state, status }) => (
      <span class={status === 'stale' ? 'down' : ''}>
        {state === 'connected' && status === 'stale' ? 'away' : state}
      </span>
    ),
  },
  {
    title: 'Quoting',
    hint: 'Instruments that have had a price, of those listed',
    cell: ({ groups }) => {
      const total = (count: 'quoted' | 'listed'): string =>
        fixed(
          groups.reduce((sum, group) => sum + group[count], 0),
          0,
        );
      return groups.length > 0 ? `${total('quoted')} of ${total('listed')}` : '';
    },
  },
  { title: 'Last quote', cell: ({ lastQuoteAt }) => (lastQuoteAt ? clockOf(lastQuoteAt) : 'none') },
];

export function OperationsPanel({ records }: { records: RecordSet }): VNode {
  const { status } = records;
  const sources = membersOf(records, 'source')
    .map(([, record]) => record)
    .sort((a, b) => a.name.localeCompare(b.name));
  const heardAt = status?.quotes.lastReceivedAt;
  return (
    <Panel
      id="operations"
      title="Operations"
      verdict={status}
      controls={
        status && (
          <>
            {sources.length > 0 && <Download record="source" table="summary" label="Sources" />}
            <Download record="status" table="fits" label="Fits" />
            <Download record="status" table="rejected" label="Rejects" />
            <Download record="status" />
          </>
        )
      }
      summary={
        heardAt ? `The last quote arrived at ${clockOf(heardAt)} by the clock in New York` : ''
      }
    >
      {status && (
        <div class="scrolling" tabIndex={0}>
          {sources.length > 0 && <Sources sources={sources} />}
          <Operations {...status} />
        </div>
      )}
    </Panel>
  );
}

function Sources({ sources }: { sources: Source[] }): VNode {
  return (
    <div class="sources">
      <Table columns={SOURCE_COLUMNS} rows={sources} />
      <div style={{ padding: '4px 10px' }}>
        <Remarks
          reasons={sources.flatMap(({ reasons }) => reasons)}
          notes={sources.flatMap(({ notes }) => notes)}
        />
      </div>
    </div>
  );
}

function Operations({ quotes, jobs, fitMs }: Published<'status'>): VNode {
  const rejects = Object.entries(quotes.rejected).sort(([, a], [, b]) => b - a);
  return (
    <>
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
    </>
  );
}

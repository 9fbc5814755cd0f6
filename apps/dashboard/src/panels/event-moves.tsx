import type { EventMove, Published } from '@vixd/records';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { exists, NO_FIGURE, percent } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { Panel, StatusTag } from '../parts/panel.tsx';
import { Picker } from '../parts/picker.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { clockOf, dayOf, shortDate } from '../times.ts';

const COLUMNS: Column<EventMove>[] = [
  { title: 'Move', cell: ({ move }) => percent(move, 2) },
  {
    title: 'Range',
    class: 'muted',
    hint: 'The move less and plus its error bar',
    cell: ({ low, high }) =>
      exists(high) ? `${percent(low, 2)} to ${percent(high, 2)}` : NO_FIGURE,
  },
  {
    title: 'Expiry',
    class: 'spare',
    cell: ({ expiry }) => (expiry ? shortDate(expiry) : NO_FIGURE),
  },
  {
    title: '',
    class: 'text clipped muted',
    cell: ({ reason }) => <span title={reason ?? ''}>{reason}</span>,
  },
];

const nameOf = ({ name, at }: EventMove): string =>
  `${name}, ${dayOf(at)} ${clockOf(at).slice(0, 5)}`;

/** What each underlying's options charge for a listed event. */
export function EventMovesPanel({
  analytics,
}: {
  analytics: Published<'analytics'> | undefined;
}): VNode {
  const [picked, setPicked] = useState('');
  const frame = { id: 'event-moves', title: 'Implied event moves', verdict: analytics };
  if (!analytics?.eventMoves?.length) {
    const verdict = analytics?.status === 'unavailable' ? analytics : undefined;
    return <Panel {...frame} verdict={verdict} lacking="No event is listed." />;
  }
  const moves = analytics.eventMoves.toSorted((a, b) => Date.parse(a.at) - Date.parse(b.at));
  const events = [...new Set(moves.map(nameOf))];
  const event = events.includes(picked) ? picked : events[0];
  const underlying: Column<EventMove> = {
    title: 'Underlying',
    class: 'text',
    cell: ({ symbol }) => (
      <>
        {symbol} <StatusTag status={analytics.fittedApart?.[symbol]?.status} />
      </>
    ),
  };
  return (
    <Panel
      {...frame}
      controls={
        <>
          <Picker label="Event" values={events} chosen={event} onChoose={setPicked} />
          <Download record="analytics" table="event-moves" />
        </>
      }
      summary={`${event} · one standard deviation`}
    >
      <div class="scrolling" tabIndex={0}>
        <Table
          columns={[underlying, ...COLUMNS]}
          rows={moves.filter((each) => nameOf(each) === event)}
        />
      </div>
    </Panel>
  );
}

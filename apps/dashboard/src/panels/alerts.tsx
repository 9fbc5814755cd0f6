import { isPercentFigure, type Alert, type LimitUse } from '@vixd/records';
import type { VNode } from 'preact';
import { counted, exists, fixed, percent, plain, type Figure } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { limitStanding } from '../live/limits.ts';
import { useBook } from '../live/members.ts';
import { Download } from '../parts/download.tsx';
import { Panel, Remarks } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { clockOf, dayOf, withNewYorkTimes } from '../times.ts';

const LIMIT_COLUMNS: Column<LimitUse>[] = [
  {
    title: 'Limit',
    class: 'text wrapped',
    cell: ({ limit, breached }) => (
      <>
        {limit} {breached && <span class="tag breach">breached</span>}
      </>
    ),
  },
  {
    title: 'On',
    class: 'text muted',
    cell: ({ subject }) => (
      <span class="short" title={subject}>
        {subject}
      </span>
    ),
  },
  { title: 'Now', cell: ({ figure, value }) => amount(figure, value) },
  { title: 'Min', cell: ({ figure, min }) => amount(figure, min) },
  { title: 'Max', cell: ({ figure, max }) => amount(figure, max) },
  {
    title: 'Used',
    hint: 'Of the bound on the same side of zero',
    cell: (use) =>
      use.unknown === undefined || use.breached ? (
        percent(shareUsed(use), 0)
      ) : (
        <span class="reason" title={withNewYorkTimes(use.unknown)}>
          unknown
        </span>
      ),
  },
];

export function AlertsPanel({ live }: { live: LiveState }): VNode {
  const { alerts } = live.records;
  const { book } = useBook(live);
  const { all, breached } = limitStanding(live);
  const rank = (use: LimitUse): number => (use.breached ? 0 : use.unknown === undefined ? 2 : 1);
  const limits = all.toSorted((a, b) => rank(a) - rank(b));
  const active = alerts?.active ?? [];
  const unmatched = alerts?.notes ?? [];
  const past = alerts?.recent.filter(({ id }) => !active.some((each) => each.id === id)) ?? [];
  return (
    <Panel
      id="alerts"
      title="Limits and alerts"
      verdict={alerts && { ...alerts, asOf: undefined }}
      controls={
        <>
          {book && <Download record="risk" table="limits" label="Books" />}
          {alerts?.marketLimits && <Download record="alerts" table="limits" label="Market" />}
          {alerts && <Download record="alerts" label="Alerts" />}
        </>
      }
      summary={`${counted(breached.length, 'limit')} in breach · times are by the clock in New York`}
      lacking={
        alerts
          ? 'No limits are set. List them under risk.limits in the configuration.'
          : 'The risk service has published no alerts.'
      }
    >
      {limits.length + active.length + past.length + unmatched.length > 0 && (
        <div class="scrolling" tabIndex={0}>
          <AlertList alerts={active} isActive={true} />
          {unmatched.length > 0 && <Remarks reasons={unmatched} notes={[]} />}
          {limits.length > 0 && (
            <Table
              columns={LIMIT_COLUMNS}
              rows={limits}
              rowClass={({ breached }) => (breached ? 'down' : '')}
            />
          )}
          <AlertList alerts={past} isActive={false} />
        </div>
      )}
    </Panel>
  );
}

function AlertList({ alerts, isActive }: { alerts: Alert[]; isActive: boolean }): VNode | null {
  if (alerts.length === 0) return null;
  return (
    <ul class={isActive ? 'alerts active' : 'alerts'}>
      {alerts.map(({ id, at, state, message }) => (
        <li key={id}>
          <time dateTime={at} title={dayOf(at)}>
            {clockOf(at)}
          </time>
          <b>{state}</b>
          <span>{withNewYorkTimes(message)}</span>
        </li>
      ))}
    </ul>
  );
}

function shareUsed({ value, min, max }: LimitUse): number | null {
  if (value === null) return null;
  const bound = value < 0 ? min : max;
  return bound && bound * value >= 0 ? value / bound : null;
}

/** A limit can be on dollars, seconds or a fraction. */
function amount(figure: string, value: Figure): string {
  if (isPercentFigure(figure)) return percent(value, 2);
  return exists(value) && Math.abs(value) < 100 ? plain(value, 3) : fixed(value, 0);
}

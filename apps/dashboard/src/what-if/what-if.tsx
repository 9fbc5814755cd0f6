import {
  changedDeltas,
  changedLimits,
  changedScenarios,
  changedTotals,
  type ChangedLimit,
  type Scenarios,
  type WhatIf,
} from '@vixd/records';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fixed } from '../figures.ts';
import { useCalculation } from '../live/calculation.ts';
import type { LiveState } from '../live/connection.ts';
import { CsvLink } from '../parts/download.tsx';
import { Panel, StatusTag } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { ScenarioGrid } from '../risk/scenarios.tsx';
import { legText, useTicket } from '../ticket/ticket-state.ts';
import { clockOf, withNewYorkTimes } from '../times.ts';
import { ChangeTable } from './change-table.tsx';
import { useChosenBook } from './chosen-book.tsx';

const EVERY_MS = 5000;

const GRIDS = [
  { value: 'before', label: 'Before' },
  { value: 'after', label: 'After' },
  { value: 'change', label: 'Change' },
] as const;

const LIMIT_COLUMNS: Column<ChangedLimit>[] = [
  {
    title: 'Limit',
    class: 'text wrapped',
    cell: ({ after: { limit, subject, min, max } }) => (
      <>
        {limit}
        <small class="muted">
          {subject}: {boundsOf(min, max)}
        </small>
      </>
    ),
  },
  { title: 'Before', cell: ({ before }) => fixed(before?.value, 0) },
  { title: 'After', cell: ({ after }) => <b>{fixed(after.value, 0)}</b> },
  { title: 'State', cell: (limit) => <Outcome {...limit} /> },
];

/** The chosen book without the ticket's legs and with them. */
export function WhatIfPanel({ live }: { live: LiveState }): VNode {
  const { name: book, lacking, tabs } = useChosenBook(live);
  const { legs } = useTicket();
  const question = book && legs.length > 0 ? { book, leg: legs.map(legText) } : undefined;
  const { answer, fault, isLoading } = useCalculation<WhatIf>('what-if', question, EVERY_MS);
  const idle = book ? 'Put a trade on the ticket to see the book with it.' : lacking;
  return (
    <Panel
      id="what-if"
      title="What if I trade this?"
      verdict={answer}
      controls={
        <>
          {answer?.after.sample && <span class="tag origin">Sample positions</span>}
          {tabs}
          {question && answer && <CsvLink name="what-if" question={question} of="the what-if" />}
        </>
      }
      summary={answer && `In dollars, at ${clockOf(answer.asOf)}. Nothing is traded or booked.`}
      lacking={fault ?? (isLoading ? 'Revaluing the book…' : idle)}
    >
      {answer && <Comparison {...answer} />}
    </Panel>
  );
}

function Comparison({ before, after, total }: WhatIf): VNode {
  const limits = changedLimits({ before, after }, total);
  const isTotal = after.books.length > 1;
  return (
    <div class="changes">
      <div>
        <h3>
          Limits
          {total && total.after.status !== after.status && (
            <span title={total.after.reasons.join(' ')}>
              total <StatusTag status={total.after.status} />
            </span>
          )}
        </h3>
        {limits.length > 0 && <Table columns={LIMIT_COLUMNS} rows={limits} />}
        {limits.length === 0 && <p class="muted">No limit applies to {after.book}.</p>}
        {isTotal && <p class="reason">Choose the trade’s book to check that book’s limits.</p>}
        <ChangeTable of="Delta by expiry" rows={changedDeltas(before, after)} />
      </div>
      <div>
        <h3>Value and risk</h3>
        <ChangeTable of={after.book} rows={changedTotals(before, after)} />
      </div>
      <div>
        <h3>Named scenarios</h3>
        <ChangeTable of="Profit" rows={changedScenarios(before, after)} />
      </div>
      <Grids before={before.scenarios} after={after.scenarios} />
    </div>
  );
}

function Grids({ before, after }: Record<'before' | 'after', Scenarios | null>): VNode {
  const [chosen, setChosen] = useState<(typeof GRIDS)[number]['value']>('after');
  const profits = after?.grid.profits.map((row, i) =>
    row.map((profit, j) => profit - (before?.grid.profits[i][j] ?? NaN)),
  );
  const change = before && after && profits ? { ...after, grid: { ...after.grid, profits } } : null;
  return (
    <div>
      <ScenarioGrid scenarios={{ before, after, change }[chosen]} />
      <Tabs label="Scenario grid" tabs={[...GRIDS]} chosen={chosen} onChoose={setChosen} />
    </div>
  );
}

function Outcome({ outcome, after: { breached, unknown } }: ChangedLimit): VNode {
  const tone = outcome === 'unknown' ? 'tag degraded' : 'muted';
  return (
    <span class={breached ? 'tag breach' : tone} title={unknown && withNewYorkTimes(unknown)}>
      {outcome}
    </span>
  );
}

function boundsOf(min: number | null, max: number | null): string {
  if (min === null) return `at most ${fixed(max, 0)}`;
  return max === null ? `at least ${fixed(min, 0)}` : `${fixed(min, 0)} to ${fixed(max, 0)}`;
}

import type { CurvePoint, Published } from '@vixd/records';
import type { VNode } from 'preact';
import { difference, fixed, relativeChange, signed, signedPercent } from '../figures.ts';
import type { Figure } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Change, Table, type Column } from '../parts/table.tsx';
import { DAYS_A_YEAR, longDate } from '../times.ts';

interface Month extends CurvePoint {
  /** The price of the month before, if that is on the curve. */
  before: Figure;
  doubt: string | undefined;
}

const COLUMNS: Column<Month>[] = [
  {
    title: 'VX expiry',
    class: 'text',
    cell: ({ expiry, source, doubt }) => (
      <>
        {longDate(expiry)} {source === 'parity' && <small class="muted">parity </small>}
        {doubt && (
          <small class="reason" title={doubt}>
            in doubt
          </small>
        )}
      </>
    ),
  },
  { title: 'Days', class: 'muted spare', cell: ({ t }) => fixed(t * DAYS_A_YEAR, 0) },
  { title: 'Price', cell: ({ forward }) => fixed(forward) },
  {
    title: 'Change',
    hint: 'From the previous close',
    cell: (month) => <Change of={difference(month.forward, month.previousClose)} format={signed} />,
  },
  {
    title: 'Spread',
    hint: 'Points over the month before',
    cell: ({ forward, before }) => signed(difference(forward, before)),
  },
  {
    title: 'Contango',
    hint: 'Over the month before. Negative is backwardation',
    cell: ({ forward, before }) => signedPercent(relativeChange(forward, before)),
  },
];

export function MonthsPanel({ curve }: { curve: Published<'curve'> | undefined }): VNode {
  const monthlies = curve?.points.filter(({ monthly }) => monthly) ?? [];
  const months = monthlies.map((point) => ({
    ...point,
    before: monthlies.find((each) => monthNumber(each) === monthNumber(point) - 1)?.forward,
    doubt: curve?.flaggedInputs?.find(
      ({ kind, expiry }) => kind === 'future' && expiry === point.expiry,
    )?.reason,
  }));
  const overIndex: Column<Month> = {
    title: 'Over VIX',
    hint: 'Points over the index',
    cell: ({ forward }) => signed(difference(forward, curve?.index)),
  };
  return (
    <Panel
      id="months"
      title="Contango by month"
      verdict={curve}
      controls={months.length > 0 && <Download record="curve" />}
      summary="Each future against the month before. Negative is backwardation."
      lacking="No monthly future is quoted."
    >
      {months.length > 0 && (
        <div class="scrolling" tabIndex={0}>
          <Table columns={[...COLUMNS, overIndex]} rows={months} />
        </div>
      )}
    </Panel>
  );
}

function monthNumber({ expiry }: CurvePoint): number {
  return 12 * Number(expiry.slice(0, 4)) + Number(expiry.slice(5, 7));
}

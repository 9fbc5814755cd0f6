import type { VNode } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import { linearAxis, timeAxis } from '../charts/axes.ts';
import { Chart } from '../charts/chart.tsx';
import type { Plot } from '../charts/plot.ts';
import { exists, signedDollars } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useDayHistory, type Sample } from '../live/day-history.ts';
import { useBook } from '../live/members.ts';
import { Panel } from '../parts/panel.tsx';
import { NO_ARCHIVE } from '../past/archive.ts';
import { ViewContext } from '../past/view.ts';
import { clockOf } from '../times.ts';
import { profitTitle } from './profit-explained.tsx';

const FIGURE = 'profit.total';
/** The archive repeats a figure every five minutes, so nothing is known of a much longer silence. */
const GAP_MS = 11 * 60_000;

export function ProfitDayPanel({ live }: { live: LiveState }): VNode {
  const { chosen, book } = useBook(live);
  const { hasArchive } = useContext(ViewContext);
  const record = useMemo(
    () => (hasArchive && book ? { ...book, [FIGURE]: book.profit?.total ?? null } : undefined),
    [book, hasArchive],
  );
  const samples = useDayHistory(`risk:${chosen}`, record, [FIGURE], 'archive');
  const plot = useMemo(() => profitPlot(samples), [samples]);
  return (
    <Panel
      id="profit-day"
      title="Profit through the day"
      verdict={hasArchive ? book : undefined}
      summary={
        book && `${chosen} · ${profitTitle(book.profit)}: ${signedDollars(book.profit?.total)}`
      }
      lacking={hasArchive === false ? NO_ARCHIVE : 'No profit has been measured on this day.'}
    >
      {plot && <Chart plot={plot} title={`The profit of ${chosen} through the day`} />}
    </Panel>
  );
}

function profitPlot(samples: Sample[]): Plot | undefined {
  const points = samples.flatMap(({ at, values }, index): [number, number | null][] => {
    const isBeforeGap = samples[index + 1]?.at - at > GAP_MS;
    const point: [number, number | null] = [at, values[FIGURE] ?? null];
    return isBeforeGap ? [point, [at + 1, null]] : [point];
  });
  const [xs, profits] = [points.map(([at]) => at), points.map(([, profit]) => profit)];
  if (!profits.some(exists)) return undefined;
  const x = timeAxis(xs[0], xs[xs.length - 1]);
  return {
    x,
    y: linearAxis('Profit, dollars', [0, ...profits], 100),
    xs,
    lines: [{ colour: 'fit', values: profits, steps: 'after' }],
    paintUnder: (painter) =>
      painter.line(
        [x.min, x.max].map((at) => [at, 0]),
        { colour: 'faint' },
      ),
    paintOver(painter) {
      // A line does not show a point that nothing follows.
      for (const [index, profit] of profits.entries()) {
        if (exists(profit) && !exists(profits[index + 1])) {
          painter.mark([xs[index], profit], 'dot', 'fit', 2.5);
        }
      }
    },
    readout({ index }) {
      // A gap begins a millisecond after the last profit, and the pointer cannot tell the two apart.
      const at = !exists(profits[index]) && xs[index] - xs[index - 1] <= 1 ? index - 1 : index;
      return { title: clockOf(xs[at]), rows: [['Profit', signedDollars(profits[at])]] };
    },
  };
}

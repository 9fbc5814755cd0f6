import type { Curve, CurvePoint, InputStanding, Published } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { extentOf, linearAxis, type Axis } from '../charts/axes.ts';
import { Chart } from '../charts/chart.tsx';
import { Legend } from '../charts/legend.tsx';
import type { Painter } from '../charts/painter.ts';
import type { Plot, Readout } from '../charts/plot.ts';
import { counted, difference, exists, fixed, signed, type Figure } from '../figures.ts';
import { Panel } from '../parts/panel.tsx';
import {
  paintTraceNumbers,
  traceKeys,
  traceLines,
  tracesOf,
  useOverlays,
  withTraceRows,
  type Trace,
} from '../past/overlays.ts';
import { clockOf, DAYS_A_YEAR, daysAway, longDate, monthOf } from '../times.ts';

export function CurvePanel({ curve }: { curve: Published<'curve'> | undefined }): VNode {
  const points = curve?.points ?? [];
  const overlays = useOverlays('curve');
  const traces = useMemo(
    () => tracesOf(overlays, (earlier) => pricesAt(points, earlier), 'none of these futures'),
    [overlays, curve],
  );
  const plot = useMemo(
    () => (curve?.points.length ? curvePlot(curve, traces) : undefined),
    [traces],
  );
  const fromParity = points.filter(({ source }) => source === 'parity').length;
  const summary = [
    fromParity < points.length && counted(points.length - fromParity, 'future'),
    fromParity > 0 && `${counted(fromParity, 'forward')} by parity`,
    `mean reversion ${fixed(curve?.meanReversion)} a year`,
  ];
  return (
    <Panel
      id="curve"
      title="VIX futures curve"
      verdict={curve}
      summary={summary.filter(Boolean).join(' · ')}
    >
      {plot && (
        <>
          <Chart plot={plot} title="VIX futures by expiry" />
          <Legend
            keys={[
              ['square', 'text', 'Spot'],
              fromParity < points.length && ['dot', 'fit', 'Future'],
              fromParity > 0 && ['ring', 'fit', 'Parity forward'],
              points.some((point) => isFlagged(curve, point)) && [
                'cross',
                'down',
                'Old or doubtful',
              ],
              ['dots', 'joint', 'Reversion level θ'],
              points.some(({ previousClose }) => exists(previousClose)) && [
                'dashes',
                'market',
                'Previous close',
              ],
              ...traceKeys(traces),
            ]}
          />
        </>
      )}
    </Panel>
  );
}

/** VIX and the same contracts, as they were on an earlier curve. */
function pricesAt(points: CurvePoint[], earlier: Curve): Figure[] {
  const prices = new Map(earlier.points.map(({ expiry, forward }) => [expiry, forward]));
  const futures = points.map(({ expiry }) => prices.get(expiry));
  return futures.some(exists) ? [earlier.index, ...futures] : [];
}

function curvePlot(curve: Curve, traces: Trace[]): Plot {
  const { spot, points } = curve;
  const forwards = [spot, ...points.map(({ forward }) => forward)];
  const closes = [null, ...points.map(({ previousClose }) => previousClose)];
  const thetas = [points[0], ...points].map(({ theta }) => theta);
  // Between close expiries θ can swing far enough to flatten the curve, so it may leave the chart.
  const [low, high] = extentOf([...forwards, ...closes, ...traces.flatMap(({ values }) => values)]);
  const reach = Math.max(0.5 * (high - low), 3);
  const nearThetas = thetas.filter((theta) => theta > low - reach && theta < high + reach);
  const xs = [0, ...points.map(({ t }) => t)];
  return {
    x: expiryAxis(points),
    y: linearAxis('VIX points', [low, high, ...nearThetas], 2),
    xs,
    lines: [
      { colour: 'market', values: closes, width: 1, dash: [4, 3] },
      { colour: 'joint', values: thetas, width: 1.25, dash: [1.5, 2], steps: 'before' },
      ...traceLines(traces, xs),
      { colour: 'fit', values: forwards, width: 1.75 },
    ],
    paintOver: (painter) => {
      paintPoints(painter, curve);
      paintTraceNumbers(painter, traces, xs);
    },
    readout: ({ index }) =>
      withTraceRows(
        index === 0 ? spotReadout(curve) : pointReadout(points[index - 1]),
        traces,
        (values) => [fixed(values[index], 3)],
      ),
  };
}

function expiryAxis(points: CurvePoint[]): Axis {
  const last = points[points.length - 1].t;
  const ticks = points
    .filter(({ monthly }) => monthly)
    .map(({ t, expiry }) => ({ value: t, text: monthOf(expiry) }));
  return {
    label: `Expiry, to ${fixed(last * DAYS_A_YEAR, 0)} days`,
    min: -0.03 * last,
    max: 1.05 * last,
    scale: 'linear',
    ticks: () => [...ticks, { value: 0, text: 'Spot' }],
  };
}

function isFlagged(curve: InputStanding | undefined, { expiry }: CurvePoint): boolean {
  return curve?.flaggedInputs?.some((input) => input.expiry === expiry) ?? false;
}

function paintPoints(painter: Painter, curve: Curve & InputStanding): void {
  const { spot, points } = curve;
  const last = points[points.length - 1].t;
  if (exists(spot)) painter.mark([0, spot], 'square', 'text');
  for (const { t, forward, source, monthly } of points) {
    painter.mark([t, forward], source === 'future' ? 'dot' : 'ring', 'fit', monthly ? 3 : 2);
  }
  for (const { t, forward } of points.filter((point) => isFlagged(curve, point))) {
    painter.mark([t, forward], 'cross', 'down', 5);
  }
  for (const { t, forward, theta } of points.filter(({ monthly }) => monthly)) {
    // By choice on the side away from θ, which lies above a rising curve and below a falling one.
    const [right, away] = [t > 0.7 * last ? 0 : 8, theta > forward ? 13 : -13];
    const label = (down: number): boolean =>
      painter.text([t, forward], fixed(forward), { colour: 'text', offset: [right, down] });
    if (!label(away)) label(-away);
  }
}

function spotReadout({ spot, spotSource }: Curve): Readout {
  return { title: 'Spot', rows: [[spotSource === 'index' ? 'VIX' : 'Implied', fixed(spot)]] };
}

function pointReadout(point: CurvePoint): Readout {
  const { expiry, t, forward, source, theta, previousClose, quotedAt } = point;
  return {
    title: `${longDate(expiry)}, ${daysAway(t)}`,
    rows: [
      [source === 'future' ? 'Future' : 'Parity forward', fixed(forward, 3)],
      ['Previous close', fixed(previousClose, 3)],
      ['Change', signed(difference(forward, previousClose), 3)],
      ['Reversion level θ', fixed(theta)],
      ['Quoted at', quotedAt ? clockOf(quotedAt) : '–'],
    ],
  };
}

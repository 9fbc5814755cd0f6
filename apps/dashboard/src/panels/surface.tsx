import { interpolateInLog } from '@vixd/numerics';
import type { LocalVol, Slab } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { logAxis, tenorAxis, type Axis } from '../charts/axes.ts';
import { Chart } from '../charts/chart.tsx';
import { HEAT_GRADIENT, heatColour } from '../charts/heat-colours.ts';
import type { Painter, Point } from '../charts/painter.ts';
import type { Plot } from '../charts/plot.ts';
import { exists, fixed, percent } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useUnderlying } from '../live/members.ts';
import { useRecord } from '../live/shown-record.ts';
import { Download } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { DAYS_A_YEAR } from '../times.ts';

type Range = [low: number, high: number];

const SHADES_A_SLAB = 64;

export function SurfacePanel({ live }: { live: LiveState }): VNode {
  const { chosen: market } = useUnderlying(live);
  const surface = useRecord(live, `local-vol:${market}`);
  const { records } = live;
  const forwards =
    surface?.points ??
    records[`smiles:${market}`]?.slices ??
    records.analytics?.smiles[market] ??
    [];
  const drawn = useMemo(() => {
    if (!surface?.slabs.length) return undefined;
    const range = colourRange(surface.slabs);
    return { range, plot: surfacePlot(market, surface, forwards, range) };
  }, [surface, forwards.length]);
  return (
    <Panel
      id="surface"
      title={`${market} ${titleOf(surface).toLowerCase()}`}
      verdict={surface}
      controls={drawn && <Download record={`local-vol:${market}`} />}
      lacking={`No surface is fitted to ${market}.`}
      summary="The line is the forward. Beyond the coloured levels the surface is flat."
    >
      {drawn && (
        <>
          <Chart plot={drawn.plot} title={`${titleOf(surface)} by time and level`} />
          <div class="colour-scale">
            <span>≤ {percent(drawn.range[0], 0)}</span>
            <i style={{ background: HEAT_GRADIENT }} />
            <span>≥ {percent(drawn.range[1], 0)} a year, log scale</span>
          </div>
        </>
      )}
    </Panel>
  );
}

/** A surface on the futures curve is that of VIX, which is itself a volatility. */
function titleOf(surface: Pick<LocalVol, 'points'> | undefined): string {
  return surface?.points ? 'Local vol-of-vol' : 'Local volatility';
}

function surfacePlot(
  market: string,
  { spot, slabs, points }: LocalVol,
  forwards: { t: number; forward: number }[],
  range: Range,
): Plot {
  const days = [0, ...slabs.map(({ to }) => to * DAYS_A_YEAR)];
  const levels = slabs.flatMap((slab) => slab.levels);
  const y = logAxis(points ? `${market} level, points` : market, [spot, ...levels], 0.01);
  const path = forwards.map(({ t, forward }): Point => [t * DAYS_A_YEAR, forward]);
  if (exists(spot)) path.unshift([0, spot]);
  return {
    x: tenorAxis('Days ahead', days[slabs.length]),
    y,
    xs: days,
    lines: [],
    isArea: true,
    paintOver(painter) {
      for (const [index, slab] of slabs.entries()) {
        paintSlab(painter, slab, { days: [days[index], days[index + 1]], y, range });
      }
      painter.line(path, { colour: 'on-heat', width: 1.25 });
    },
    readout({ x, y: level }) {
      const slab = slabs.find(({ to }) => x <= to * DAYS_A_YEAR);
      const title = `${fixed(x, 0)} days, ${market} at ${fixed(level, 1)}`;
      return (
        slab && {
          title,
          rows: [[titleOf({ points }), percent(interpolateInLog(slab.levels, slab.vols, level))]],
        }
      );
    },
  };
}

function paintSlab(
  painter: Painter,
  slab: Slab,
  { days, y, range: [low, high] }: { days: Range; y: Axis; range: Range },
): void {
  const { context } = painter;
  // Edges on whole device pixels leave no seam between slabs.
  const snap = (pixel: number): number => Math.round(pixel * devicePixelRatio) / devicePixelRatio;
  const [left, bottom] = painter.pixelOf([days[0], y.min]).map(snap);
  const [right, top] = painter.pixelOf([days[1], y.max]).map(snap);
  const gradient = context.createLinearGradient(0, bottom, 0, top);
  for (let shade = 0; shade <= SHADES_A_SLAB; shade += 1) {
    const vol = interpolateInLog(
      slab.levels,
      slab.vols,
      y.min * (y.max / y.min) ** (shade / SHADES_A_SLAB),
    );
    gradient.addColorStop(
      shade / SHADES_A_SLAB,
      heatColour(Math.log(Math.max(vol / low, 1)) / Math.log(high / low)),
    );
  }
  const [lowest, highest] = [slab.levels[0], slab.levels[slab.levels.length - 1]].map(
    (level) => painter.pixelOf([0, level])[1],
  );
  context.fillStyle = gradient;

  context.fillRect(left, highest, right - left, lowest - highest);
}

/** Round ends that leave out the extremes, so that one spike does not wash out the rest. */
function colourRange(slabs: Slab[]): Range {
  const vols = slabs.flatMap((slab) => slab.vols).sort((a, b) => a - b);
  const tenthsAt = (share: number): number => 10 * vols[Math.floor(share * vols.length)];
  const low = Math.max(1, Math.floor(tenthsAt(0.05)));
  return [low / 10, Math.max(Math.ceil(tenthsAt(0.95)), low + 1) / 10];
}

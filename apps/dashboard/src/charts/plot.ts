import uPlot from 'uplot';
import { colourOf, type Colour } from '../theme.ts';
import { placedTicks, SCALES, type Axis, type Tick } from './axes.ts';
import { FONT_FAMILY, Painter } from './painter.ts';

export interface Line {
  colour: Colour;
  /** One for each of the plot's `xs`. */
  values: (number | null)[];
  width?: number;
  dash?: number[];
  /** Each value holds until the next, or since the previous one. */
  steps?: 'after' | 'before';
}

export interface Cursor {
  /** Of the nearest of the plot's `xs`. */
  index: number;
  x: number;
  y: number;
}

export interface Readout {
  title: string;
  rows: [label: string, ...figures: string[]][];
  remark?: string;
}

/** All that a chart shows at one moment. */
export interface Plot {
  x: Axis;
  y: Axis;
  /** Ascending. */
  xs: number[];
  lines: Line[];
  /** The cursor roams over an area instead of snapping to `xs`. */
  isArea?: boolean;
  paintUnder?: (painter: Painter) => void;
  paintOver?: (painter: Painter) => void;
  readout: (cursor: Cursor) => Readout | undefined;
}

/** What uPlot fixes when a chart is made. A change in this needs a new chart. */
export function frameOf({ x, y, lines }: Plot): string {
  const styles = lines.map(({ values, ...style }) => style);
  return JSON.stringify([x.label, x.scale, y.label, y.scale, styles]);
}

export function dataOf({ xs, lines }: Plot): uPlot.AlignedData {
  // uPlot draws no y axis without a series on it.
  return [xs, xs.map(() => null), ...lines.map(({ values }) => values)];
}

/** Options that read the newest plot at each drawing, so that the chart updates in place. */
export function optionsOf(
  current: () => Plot,
  onCursor: () => void,
): Omit<uPlot.Options, 'width' | 'height'> {
  const { isArea = false, lines } = current();
  return {
    padding: [10, 12, 0, 0],
    legend: { show: false },
    cursor: {
      y: isArea,
      drag: { x: false, y: false },
      points: { show: false },
      move: (chart, left, top) => {
        if (isArea || left < 0) return [left, top];
        return [chart.valToPos(chart.data[0][chart.posToIdx(left)], 'x'), top];
      },
    },
    scales: { x: scaleOf(() => current().x), y: scaleOf(() => current().y) },
    axes: [axisOf('x', () => current().x), axisOf('y', () => current().y)],
    series: [{}, {}, ...lines.map(seriesOf)],
    hooks: {
      drawAxes: [(chart) => new Painter(chart).within(current().paintUnder)],
      draw: [(chart) => new Painter(chart).within(current().paintOver)],
      setCursor: [onCursor],
    },
  };
}

function scaleOf(axis: () => Axis): uPlot.Scale {
  const { forward, back } = SCALES[axis().scale];
  const CUSTOM = 100 as uPlot.Scale.Distr;
  return {
    time: false,
    distr: CUSTOM,
    fwd: forward,
    bwd: back,
    range: () => [axis().min, axis().max],
  };
}

function axisOf(side: 'x' | 'y', axis: () => Axis): uPlot.Axis {
  let ticks: Tick[] = [];
  const place = ({ bbox }: uPlot): number[] => {
    const pixels = (side === 'x' ? bbox.width : bbox.height) / devicePixelRatio;
    ticks = placedTicks(axis(), pixels, ({ text }) =>
      side === 'x' ? Math.max(30, 7.5 * text.length) : 20,
    );
    return ticks.map(({ value }) => value);
  };
  const widest = (): number => Math.max(3, ...ticks.map(({ text }) => text.length));
  return {
    label: axis().label,
    labelSize: 17,
    labelGap: side === 'x' ? 0 : -1,
    labelFont: `11px ${FONT_FAMILY}`,
    font: `11px ${FONT_FAMILY}`,
    size: () => (side === 'x' ? 21 : 12 + 6.5 * widest()),
    gap: 6,
    // The ticks are placed here, but uPlot leaves out an axis for which it finds no step.
    incrs: [Number.MAX_SAFE_INTEGER],
    space: 1,
    splits: place,
    values: () => ticks.map(({ text }) => text),
    stroke: () => colourOf('muted'),
    grid: { stroke: () => colourOf('grid'), width: 1 },
    ticks: { show: false },
  };
}

function seriesOf({ colour, width = 1.5, dash, steps }: Line): uPlot.Series {
  return {
    stroke: () => colourOf(colour),
    width,
    dash: dash?.map((length) => length * devicePixelRatio),
    spanGaps: !steps,
    pxAlign: false,
    points: { show: false },
    ...(steps && { paths: uPlot.paths.stepped?.({ align: steps === 'after' ? 1 : -1 }) }),
  };
}

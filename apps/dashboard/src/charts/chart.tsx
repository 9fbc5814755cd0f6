import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { ThemeContext } from '../theme.ts';
import { dataOf, frameOf, optionsOf, type Cursor, type Plot, type Readout } from './plot.ts';

interface Hover extends Cursor {
  isOnLeft: boolean;
}

/** A uPlot chart that fills its place and shows the values under the pointer. */
export function Chart({ plot, title }: { plot: Plot; title: string }): VNode {
  const host = useRef<HTMLDivElement>(null);
  const chart = useRef<uPlot | null>(null);
  const newest = useRef(plot);
  newest.current = plot;
  const [hover, setHover] = useState<Hover | undefined>(undefined);
  const theme = useContext(ThemeContext);

  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return undefined;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const options = optionsOf(
      () => newest.current,
      () => setHover(hoverOn(made)),
    );
    const made: uPlot = new uPlot({ ...options, ...size() }, dataOf(plot), element);
    chart.current = made;
    const observer = new ResizeObserver(() => made.setSize(size()));
    observer.observe(element);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [frameOf(plot), theme]);

  useLayoutEffect(() => chart.current?.setData(dataOf(plot)), [plot]);

  const readout = hover && hover.index < plot.xs.length ? plot.readout(hover) : undefined;
  return (
    <div class="chart">
      <div class="canvas" ref={host} role="img" aria-label={title} />
      {readout && <ReadoutBox readout={readout} side={hover?.isOnLeft ? 'right' : 'left'} />}
    </div>
  );
}

function hoverOn(chart: uPlot): Hover | undefined {
  const { left = -1, top = -1, idx: index } = chart.cursor;
  if (left < 0 || typeof index !== 'number') return undefined;
  const [x, y] = [chart.posToVal(left, 'x'), chart.posToVal(top, 'y')];
  return { index, x, y, isOnLeft: left < chart.over.clientWidth / 2 };
}

/** It keeps to the side away from the pointer, so that it hides nothing that is being read. */
function ReadoutBox({ readout, side }: { readout: Readout; side: string }): VNode {
  return (
    <div class={`readout on-${side}`} role="tooltip">
      <strong>{readout.title}</strong>
      <table>
        <tbody>
          {readout.rows.map(([label, ...figures]) => (
            <tr>
              <th scope="row">{label}</th>
              {figures.map((figure) => (
                <td>{figure}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {readout.remark && <p>{readout.remark}</p>}
    </div>
  );
}

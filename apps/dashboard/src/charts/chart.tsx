import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { ThemeContext } from '../theme.ts';
import { cursorAt, placeAfter, startOn, type Place } from './keys.ts';
import { dataOf, frameOf, optionsOf, type Cursor, type Plot, type Readout } from './plot.ts';

const NOWHERE = { left: -10, top: -10 };

/** A uPlot chart that fills its place, and reads out the values at the pointer or the arrow keys. */
export function Chart({ plot, title }: { plot: Plot; title: string }): VNode {
  const host = useRef<HTMLDivElement>(null);
  const chart = useRef<uPlot | null>(null);
  const newest = useRef(plot);
  newest.current = plot;
  const [hover, setHover] = useState<Cursor | undefined>(undefined);
  const [place, setPlace] = useState<Place | undefined>(undefined);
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

  const keyed = place && cursorAt(plot, place);
  useLayoutEffect(() => {
    // uPlot takes new data in a microtask, and has no scales before that.
    queueMicrotask(() => {
      const made = chart.current;
      if (!keyed || !made) return;
      made.setCursor({ left: made.valToPos(keyed.x, 'x'), top: made.valToPos(keyed.y, 'y') });
    });
  }, [plot, place]);

  const leave = (): void => {
    if (!place) return;
    setPlace(undefined);
    chart.current?.setCursor(NOWHERE);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') return leave();
    const next = !event.altKey && !event.metaKey && placeAfter(event.key, place, plot);
    if (!next) return;
    event.preventDefault();
    setPlace(next);
  };

  const cursor = keyed ?? hover;
  const readout = cursor && cursor.index < plot.xs.length ? plot.readout(cursor) : undefined;
  return (
    <div class="chart">
      <div
        class="canvas"
        ref={host}
        role="application"
        aria-roledescription="chart"
        aria-label={title}
        aria-description="The arrow keys read its values."
        tabIndex={0}
        onFocus={() => host.current?.matches(':focus-visible') && setPlace(startOn(plot))}
        onBlur={leave}
        onPointerMove={() => setPlace(undefined)}
        onKeyDown={onKeyDown}
      />
      <div aria-live={place ? 'polite' : 'off'}>{readout && <ReadoutBox {...readout} />}</div>
    </div>
  );
}

function hoverOn(chart: uPlot): Cursor | undefined {
  const { left = -1, top = -1, idx: index } = chart.cursor;
  if (left < 0 || typeof index !== 'number') return undefined;
  return { index, x: chart.posToVal(left, 'x'), y: chart.posToVal(top, 'y') };
}

/** It lies under the axis, so that it hides none of the data. */
function ReadoutBox({ title, rows, remark }: Readout): VNode {
  return (
    <div class="readout" role="tooltip">
      <strong>{title}</strong>
      {rows.map(([label, ...figures]) => (
        <span>
          <span class="muted">{label}</span> {figures.filter(Boolean).join(' ')}
        </span>
      ))}
      {remark && <span class="reason">{remark}</span>}
    </div>
  );
}

import type { Published, RecordName, RecordSet } from '@vixd/records';
import { useContext, useMemo } from 'preact/hooks';
import type { Key } from '../charts/legend.tsx';
import type { Painter } from '../charts/painter.ts';
import type { Line, Readout } from '../charts/plot.ts';
import { exists, type Figure } from '../figures.ts';
import type { Colour } from '../theme.ts';
import { clockOf, newYorkDateOf, shortDate } from '../times.ts';
import { recordsPath, useAnswer } from './archive.ts';
import { MOST_OVERLAYS, ViewContext } from './view.ts';

const COLOURS: Colour[] = ['series-2', 'series-3', 'series-4'];

/** A record of an earlier moment. Its number, which is drawn on its line, tells it from the others. */
export interface Overlay<Record> {
  number: number;
  /** Says when the record is of, and why if there is none. */
  label: string;
  record: Record | undefined;
}

/** An overlay's values at a chart's own points. */
export interface Trace extends Omit<Overlay<unknown>, 'record'> {
  values: (number | null)[];
}

export function momentName(moment: string): string {
  if (!moment.includes('T')) return `${shortDate(moment)} close`;
  return `${shortDate(newYorkDateOf(moment))} ${clockOf(moment).replace(/:00$/, '')}`;
}

export function useOverlays<Name extends RecordName>(name: Name): Overlay<Published<Name>>[] {
  const { overlays, hasArchive } = useContext(ViewContext);
  const paths = hasArchive ? overlays.map((moment) => recordsPath(moment, name)) : [];
  const answers = Array.from({ length: MOST_OVERLAYS }, (_, at) => useAnswer<RecordSet>(paths[at]));
  return useMemo(
    () =>
      paths.map((path, index) => {
        const { body, fault } = answers[index].path === path ? answers[index] : {};
        const record = body?.[name] as Published<Name> | undefined;
        const number = index + 1;
        if (!record || record.status === 'unavailable') {
          const state = body ? 'not recorded' : fault ? 'not fetched' : 'loading';
          return { number, label: `${momentName(overlays[index])}, ${state}`, record: undefined };
        }
        const doubt = record.status === 'ok' ? '' : ` (${record.status})`;
        return { number, label: momentName(record.asOf) + doubt, record };
      }),
    [paths.join(), ...answers],
  );
}

/** `lacking` is said of a record that has none of the chart's points. */
export function tracesOf<Record>(
  overlays: Overlay<Record>[],
  valuesOf: (record: Record) => Figure[],
  lacking: string,
): Trace[] {
  return overlays.map(({ number, label, record }) => {
    const values = record ? valuesOf(record).map((value) => value ?? null) : [];
    const isEmpty = record && !values.some(exists);
    return { number, label: isEmpty ? `${label}, ${lacking}` : label, values };
  });
}

export function traceLines(traces: Trace[], xs: number[]): Line[] {
  return traces.map(({ number, values }) => ({
    colour: COLOURS[number - 1],
    values: xs.map((_, index) => values[index] ?? null),
    dash: [1.5 * number, 3],
  }));
}

export function traceKeys(traces: Trace[]): Key[] {
  return traces.map(({ number, label }) => ['dashes', COLOURS[number - 1], `${number}: ${label}`]);
}

export function withTraceRows(
  readout: Readout,
  traces: Trace[],
  figuresOf: (values: Trace['values']) => string[],
): Readout {
  const rows = traces
    .filter(({ values }) => values.some(exists))
    .map(({ number, label, values }): Readout['rows'][number] => [
      `${number}: ${label}`,
      ...figuresOf(values),
    ]);
  return { ...readout, rows: [...readout.rows, ...rows] };
}

/** Each number goes at the last point of its line at which it covers no other text. */
export function paintTraceNumbers(painter: Painter, traces: Trace[], xs: number[]): void {
  for (const { number, values } of traces) {
    const colour = COLOURS[number - 1];
    values.findLast(
      (value, index) =>
        exists(value) &&
        painter.text([xs[index], value], `(${number})`, { colour, offset: [0, 0] }),
    );
  }
}

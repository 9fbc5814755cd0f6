import {
  describeSubject,
  MEASURES,
  roundedPercentile,
  type Published,
  type RankedFigure,
  type Ranking,
  type Status,
} from '@vixd/records';
import type { VNode } from 'preact';
import { counted, fixed, NO_FIGURE, percent, type Figure } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { Panel, StatusTag } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { clockOf, longDate, withNewYorkTimes } from '../times.ts';

type Context = Published<'context'>;

const NO_HISTORY =
  'Percentiles need past days. Give vixd files of them with --history, or record them with --archive. A long history takes a while to measure.';
/** A percentile this much older than its headline is of another value, and says when. */
const LAG_MS = 30_000;
const ORDINALS = new Intl.PluralRules('en', { type: 'ordinal' });
const ENDINGS: Partial<Record<string, string>> = { one: 'st', two: 'nd', few: 'rd' };

const COLUMNS: Column<RankedFigure>[] = [
  {
    title: 'Figure',
    class: 'text',
    cell: (figure) => (
      <span title={explain(figure)}>
        {describeSubject(figure)}{' '}
        {figure.status !== 'unavailable' && <StatusTag status={figure.status} />}
      </span>
    ),
  },
  { title: 'Value', cell: (figure) => valueOf(figure, figure.value) },
  { title: 'Percentile', hint: 'The percentile among all past closes', cell: ordinalOf },
  { title: 'Days', class: 'muted', cell: ({ days }) => fixed(days, 0) },
  {
    title: 'In 1 year',
    hint: 'The percentile in the last year',
    cell: ({ year }) => ordinalOf(year),
  },
  { title: 'Median', class: 'muted spare', cell: (figure) => valueOf(figure, figure.median) },
  { title: 'Between', class: 'muted', cell: spanOf },
];

export function ContextPanel({ context }: { context: Context | undefined }): VNode {
  const figures = context?.status === 'unavailable' ? [] : (context?.figures ?? []);
  return (
    <Panel
      id="context"
      title="Against past days"
      verdict={context}
      controls={figures.length > 0 && <Download record="context" />}
      summary="Percentiles among daily closes"
      lacking={NO_HISTORY}
    >
      {figures.length > 0 && (
        <div class="scrolling" tabIndex={0} role="group" aria-label="Percentiles">
          <Table columns={COLUMNS} rows={figures} />
        </div>
      )}
    </Panel>
  );
}

interface PercentileProps {
  context: Context | undefined;
  name: string;
  /** The market time of the headlines. */
  asOf: string | undefined;
  /** For a figure other than the one that it stands beside. */
  label?: string;
}

/** One line for a headline. */
export function Percentile({ context, name, asOf, label }: PercentileProps): VNode | null {
  const figure = context?.figures?.find((each) => each.name === name);
  if (!context || !figure || figure.percentile === null) return null;
  const lags = Date.parse(asOf ?? '') - Date.parse(context.asOf) > LAG_MS;
  const status: Status = context.status === 'stale' ? 'stale' : figure.status;
  return (
    <div class={`percentile ${status}`} title={explain(figure)}>
      {status !== 'ok' && <i class="light" role="img" aria-label={status} />}
      <span>
        {label} <b>{ordinalOf(figure)}</b> {!label && 'pctl '}
        {lags && `at ${clockOf(context.asOf).slice(0, 5)} `}of {counted(figure.days, 'day')}
      </span>
    </div>
  );
}

function ordinalOf({ percentile }: Ranking): string {
  if (percentile === null) return NO_FIGURE;
  const whole = roundedPercentile(percentile);
  return whole + (ENDINGS[ORDINALS.select(whole)] ?? 'th');
}

function valueOf({ measure }: RankedFigure, value: Figure): string {
  return MEASURES[measure].isFraction ? percent(value) : fixed(value);
}

function spanOf({ from, to }: Ranking): string {
  return from && to ? `${longDate(from)} – ${longDate(to)}` : NO_FIGURE;
}

function explain(figure: RankedFigure): string {
  const { value, year, reasons } = figure;
  const lines = [figure, year]
    .filter(({ percentile }) => percentile !== null)
    .map((one) => `${ordinalOf(one)} percentile of ${counted(one.days, 'close')}, ${spanOf(one)}`);
  const head = `${describeSubject(figure)}: ${valueOf(figure, value)}`;
  return [head, ...lines, ...reasons.map(withNewYorkTimes)].join('\n');
}

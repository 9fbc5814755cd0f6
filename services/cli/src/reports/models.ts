import type { Assessed, ComparedEtpQuote, ComparedModel, ModelScore, Models } from '@vixd/records';
import { fixed, textTable, type Column } from '../text-table.ts';
import { varianceGapLines } from './variance-gaps.ts';

const LINE_WIDTH = 100;

type Numbered = ComparedModel & { number: number };
type OptionRow = ComparedEtpQuote & { expiry: string };

/** The summary, and then a line for each out-of-the-money VXX option. */
export function modelsReport(record: Assessed<Models>): string[] {
  const reasons = record.reasons.map((reason) => `  ! ${reason}`);
  if (record.models.length === 0) return ['Comparison models: unavailable', ...reasons];
  const models = record.models.map((model, index) => ({ ...model, number: index + 1 }));
  const predicting = models.filter(({ noteVols }) => noteVols.length > 0);
  const markets = record.SPX ? 'VIX, and to SPX where it is scored' : 'VIX alone';
  return [
    `Comparison models, calibrated to ${markets} (errors in vol points)`,
    ...textTable(SCORE_COLUMNS.toSpliced(4, 0, ...(record.SPX ? SPX_COLUMNS : [])), models),
    '',
    ...models.flatMap(describeModel),
    ...varianceGapLines(record),
    '',
    'VXX at-the-money volatility in %, by model',
    ...atTheMoneyLines(record, predicting),
    ...record.notes.flatMap((note) => wrap(note.split(' '), '  ')),
    ...reasons,
    ...optionLines(record, predicting),
  ];
}

const SCORE_COLUMNS: Column<Numbered>[] = [
  { title: 'model', align: 'left', cell: ({ number, title }) => `${number} ${title}` },
  { title: 'VIX fit', align: 'left', cell: ({ quality }) => quality },
  { title: 'inside', cell: ({ VIX }) => insideOf(VIX) },
  { title: 'error', cell: ({ VIX }) => points(VIX?.meanVolError) },
  { title: 'VXX inside', cell: ({ VXX }) => insideOf(VXX) },
  { title: 'error', cell: ({ VXX }) => points(VXX?.meanVolError) },
  { title: 'in range', align: 'left', cell: ({ inRange }) => (inRange ? 'yes' : 'no') },
  { title: 'ms', cell: ({ fitMs }) => fixed(fitMs, 0) },
];

const SPX_COLUMNS: Column<Numbered>[] = [
  { title: 'SPX error', cell: ({ SPX }) => points(SPX?.meanVolError, 2) },
];

function describeModel({ number, parameters, curves, remarks }: Numbered): string[] {
  const figure = (value: number): string => String(Number(value.toPrecision(3)));
  const byExpiry = curves.filter(({ name }) => ['zeta', 'gamma', 'beta'].includes(name));
  const settings = [
    ...Object.entries(parameters).map(([name, value]) => `${name}=${figure(value)}`),
    ...byExpiry.map(
      ({ name, points }) => `${name}=${points.map(({ value }) => fixed(value)).join('/')}`,
    ),
  ];
  const lines = [
    ...wrap(settings, '    '),
    ...wrap(
      remarks.flatMap((remark) => remark.split(' ')),
      '    ',
    ),
  ];
  return lines.map((line, index) => (index === 0 ? `  ${number} ${line.trimStart()}` : line));
}

function atTheMoneyLines({ VXX }: Models, models: Numbered[]): string[] {
  const times = models.at(0)?.noteVols ?? [];
  const slice = (row: number): Models['VXX']['slices'][number] | undefined => VXX.slices.at(row);
  const columns: Column<number>[] = [
    { title: 'expiry', align: 'left', cell: (row) => slice(row)?.expiry ?? '-' },
    { title: 'days', cell: (row) => fixed(365 * times[row].t, 0) },
    { title: 'market', cell: (row) => points(slice(row)?.atmVol) },
    ...models.map(({ number, noteVols }) => ({
      title: String(number),
      cell: (row: number) => points(noteVols.at(row)?.atmVol),
    })),
  ];
  return textTable(columns, [...times.keys()]);
}

function optionLines({ VXX }: Models, models: Numbered[]): string[] {
  const rows = VXX.slices.flatMap(({ expiry, quotes }) =>
    quotes.filter(({ scored }) => scored).map((quote) => ({ ...quote, expiry })),
  );
  if (rows.length === 0) return [];
  const columns: Column<OptionRow>[] = [
    { title: 'option', align: 'left', cell: (row) => `${row.expiry} ${row.strike}${row.right}` },
    { title: 'market', cell: ({ bid, ask }) => `${fixed(bid)}/${fixed(ask)}` },
    { title: 'models', cell: ({ range }) => `${fixed(range?.low)}-${fixed(range?.high)}` },
    { title: 'market is', align: 'left', cell: placeInRange },
    { title: 'vol %', cell: ({ bidVol, askVol }) => `${points(bidVol, 0)}/${points(askVol, 0)}` },
    ...models.map(({ number }) => ({
      title: String(number),
      cell: ({ vols }: OptionRow) => points(vols[number - 1], 0),
    })),
  ];
  const count = (place: string): number => rows.filter((row) => placeInRange(row) === place).length;
  return [
    '',
    "Out-of-the-money VXX options: the range of prices across models, and each model's volatility",
    ...textTable(columns, rows),
    `  The market is below the range on ${count('below')} of ${rows.length}, and above it on ${count('above')}.`,
  ];
}

function placeInRange({ bid, ask, range }: OptionRow): string {
  if (!range) return '-';
  return ask < range.low ? 'below' : bid > range.high ? 'above' : 'within';
}

function insideOf(score: ModelScore | null): string {
  return score ? `${score.inside}/${score.quotes}` : '-';
}

function points(vol: number | null | undefined, digits = 1): string {
  return vol === null || vol === undefined ? '-' : fixed(100 * vol, digits);
}

function wrap(words: string[], indent: string): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last && last.length + word.length < LINE_WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(indent + word);
  }
  return lines;
}

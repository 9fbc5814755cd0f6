import { EXCHANGE_ZONE } from '@vixd/market';
import { knownFigure, type Envelope, type Published, type RecordSet } from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { dollars } from './dollars.ts';
import { profitCell } from './profit-cell.ts';

const ORIGIN_WORDS = { live: '', replay: 'REPLAYED DATA', simulated: 'SIMULATED DATA' };

const MARKET_TIME = new Intl.DateTimeFormat('sv-SE', {
  timeZone: EXCHANGE_ZONE,
  dateStyle: 'short',
  timeStyle: 'medium',
});

const PRODUCT_COLUMNS: Column<Published<'etp:VXX'>>[] = [
  { title: 'product', align: 'left', cell: ({ symbol }) => symbol },
  { title: 'price', cell: ({ marketPrice }) => fixed(marketPrice) },
  { title: 'fair value', cell: ({ fairValue }) => fixed(fairValue) },
  { title: 'premium', cell: ({ premium }) => percent(premium, 2) },
  { title: '', align: 'left', cell: statusCell },
];

const BOOK_COLUMNS: Column<Published<'risk:total'>>[] = [
  {
    title: 'book',
    align: 'left',
    cell: ({ book, sample }) => (sample ? `${book} (made up)` : book),
  },
  { title: 'value $', cell: (risk) => dollars(knownFigure(risk, 'value')) },
  { title: 'day $', cell: ({ profit }) => profitCell(profit) },
  { title: 'delta $/pt', cell: (risk) => dollars(knownFigure(risk, 'netDelta')) },
  { title: 'vega $/pt', cell: (risk) => dollars(knownFigure(risk, 'vega')) },
  { title: 'VaR $', cell: ({ valueAtRisk }) => dollars(valueAtRisk?.loss) },
  { title: '', align: 'left', cell: statusCell },
];

/** The dashboard's headline figures as a screen of text. `now` is wall time, for the ages. */
export function headlinesReport(records: RecordSet, now: number): string[] {
  const all = Object.entries(records) as [string, Envelope][];
  if (all.length === 0) return ['There are no records yet. Is vixd running against this Redis?'];
  const family = <Member>(prefix: string): Member[] =>
    all.filter(([name]) => name.startsWith(prefix)).map(([, record]) => record as Member);
  const table = <Row>(columns: Column<Row>[], rows: Row[]): string[] =>
    rows.length > 0 ? textTable(columns, rows) : [];
  const sections = [
    [titleOf(records), `  ${marketFigures(records).join('   ')}`],
    table(PRODUCT_COLUMNS, family('etp:')),
    table(BOOK_COLUMNS, family('risk:')),
    records.alerts?.active.map(({ message }) => `  BREACH  ${message}`) ?? [],
    reasonLines(all),
    stateLines(all, now),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap((lines) => [...lines, ''])
    .slice(0, -1);
}

/** The market's figures on one line, for a log or a pipe. */
export function headlinesLine(records: RecordSet): string {
  const etp = records['etp:VXX'];
  const prices = `VXX ${fixed(etp?.marketPrice)} fair ${fixed(etp?.fairValue)}`;
  const vxx = withStatus(`${prices} premium ${percent(etp?.premium, 2)}`, etp);
  return [titleOf(records), ...marketFigures(records), vxx].join('  ');
}

function titleOf({ status, curve }: RecordSet): string {
  const clock = [curve, status].find((record) => record && record.status !== 'unavailable');
  if (!clock) return 'No quotes yet';
  const time = MARKET_TIME.format(Date.parse(clock.asOf));
  return `${time} New York  ${ORIGIN_WORDS[clock.origin]}`.trimEnd();
}

function marketFigures({ curve, analytics }: RecordSet): string[] {
  const front = curve?.points.find(({ monthly }) => monthly);
  const isImplied = curve?.index === null && curve.spot !== null;
  const vix = isImplied ? `${fixed(curve.spot)} implied` : fixed(curve?.index);
  return [
    withStatus(`VIX ${vix}`, curve),
    withStatus(`VVIX ${fixed(analytics?.vvix)}`, analytics),
    withStatus(`front ${fixed(front?.forward)}`, curve),
    withStatus(`contango ${percent(analytics?.contango, 2)}`, analytics),
  ];
}

/** Each reason once, after the records that give it. */
function reasonLines(records: [string, Envelope][]): string[] {
  const reasons = new Set(records.flatMap(([, record]) => record.reasons));
  return [...reasons].map((reason) => {
    const names = records.filter(([, each]) => each.reasons.includes(reason)).map(([name]) => name);
    return `  ${names.length > 3 ? `${names.length} records` : names.join(', ')}: ${reason}`;
  });
}

/** Two records to a line, so that a day's twenty fit on a screen. */
function stateLines(records: [string, Envelope][], now: number): string[] {
  const lines = textTable<[string, Envelope]>(
    [
      { title: 'record', align: 'left', cell: ([name]) => name },
      { title: 'status     ', align: 'left', cell: ([, { status }]) => status },
      { title: '   age', cell: ([, { publishedAt }]) => ageOf(now - Date.parse(publishedAt)) },
    ],
    records,
  );
  const [heading, ...rows] = lines;
  const half = Math.ceil(rows.length / 2);
  const pairs = rows.slice(0, half).map((left, index) => `${left}  ${rows[half + index] ?? ''}`);
  return [rows.length > 1 ? `${heading}  ${heading}` : heading, ...pairs].map((line) =>
    line.trimEnd(),
  );
}

function statusCell({ status }: Envelope): string {
  return status === 'ok' ? '' : status;
}

function withStatus(figure: string, record: Envelope | undefined): string {
  const isFlagged = record?.status === 'stale' || record?.status === 'degraded';
  return isFlagged ? `${figure} (${record.status})` : figure;
}

function ageOf(elapsedMs: number): string {
  const seconds = Math.max(0, Math.floor(elapsedMs / 1000));
  if (seconds < 100) return `${seconds} s`;
  return seconds < 6000 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
}

import { EXCHANGE_ZONE } from '@vixd/market';
import { descriptorOf, knownFigure, membersOf } from '@vixd/records';
import type { Envelope, Published, RecordName, RecordSet } from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { dollars } from './dollars.ts';
import { profitCell } from './profit-cell.ts';
import { nearestTo } from './surfaces.ts';
import { bySymbol } from './underlyings.ts';

const ORIGIN_WORDS = { live: '', replay: 'REPLAYED DATA', simulated: 'SIMULATED DATA' };

/** A family with more members is not listed one by one. */
const MOST_APART = 3;
const SHOWN_REASONS = 3;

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
  const all = (Object.entries(records) as [RecordName, Envelope][]).filter(
    ([name]) => !descriptorOf(name).onRequest,
  );
  if (all.length === 0) return ['There are no records yet. Is vixd running against this Redis?'];
  const family = <Member>(prefix: string): Member[] =>
    all.filter(([name]) => name.startsWith(prefix)).map(([, record]) => record as Member);
  const table = <Row>(columns: Column<Row>[], rows: Row[]): string[] =>
    rows.length > 0 ? textTable(columns, rows) : [];
  const sections = [
    [titleOf(records), `  ${[...marketFigures(records), ...equityFigures(records)].join('   ')}`],
    table(PRODUCT_COLUMNS, family('etp:')),
    volatilityLines(records),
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
  return [titleOf(records), ...marketFigures(records), vxx, ...equityFigures(records)].join('  ');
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

function equityFigures({ equity }: RecordSet): string[] {
  return equity?.index ? [withStatus(`SPX ${fixed(equity.index.price)}`, equity)] : [];
}

/** A column for each underlying: its expiry nearest a month, and the volatility at the money. */
function volatilityLines(records: RecordSet): string[] {
  const columns = bySymbol(membersOf(records, 'smiles')).flatMap(
    ([title, smiles]): Column<number>[] => {
      const slice = nearestTo(30, smiles.slices);
      if (!slice) return [];
      const flag = smiles.status === 'degraded' ? 'degr.' : statusCell(smiles);
      const cells = [
        fixed(slice.atmVol && 100 * slice.atmVol, 1),
        fixed(365 * slice.t, 0),
        flag || (slice.source ? 'index' : ''),
      ];
      return [{ title, cell: (row) => cells[row] }];
    },
  );
  if (columns.length === 0) return [];
  const labels: Column<number> = {
    title: '',
    align: 'left',
    cell: (row) => ['ATM %', 'days', ''][row],
  };
  return textTable([labels, ...columns], [0, 1, 2]).filter((line) => line !== '');
}

/** Each record's first reasons, once each, after the records that give them. */
function reasonLines(records: [string, Envelope][]): string[] {
  const reasons = new Set(records.flatMap(([, record]) => record.reasons.slice(0, SHOWN_REASONS)));
  const more = new Set(records.flatMap(([, record]) => record.reasons)).size - reasons.size;
  const lines = [...reasons].map((reason) => {
    const names = records.filter(([, each]) => each.reasons.includes(reason)).map(([name]) => name);
    return `  ${names.length > 3 ? `${names.length} records` : names.join(', ')}: ${reason}`;
  });
  return more > 0 ? [...lines, `  ... and ${more} more reasons, in the records themselves`] : lines;
}

/** A large family has one entry for each status, with its oldest age. A lone member keeps its name. */
function gathered(records: [string, Envelope][]): [string, Envelope][] {
  const familyOf = (name: string): string => name.split(':')[0];
  const groups = new Map<string, [string, Envelope][]>();
  for (const entry of records) {
    const [name, { status }] = entry;
    const size = records.filter(([other]) => familyOf(other) === familyOf(name)).length;
    const key = size > MOST_APART ? `${familyOf(name)} ${status}` : name;
    groups.set(key, [...(groups.get(key) ?? []), entry]);
  }
  return [...groups.values()].map((group) => {
    const [[name, oldest]] = group.sort(([, a], [, b]) =>
      a.publishedAt.localeCompare(b.publishedAt),
    );
    return [group.length > 1 ? `${familyOf(name)} (${group.length})` : name, oldest];
  });
}

/** Two entries to a line, so that all fit on a screen. */
function stateLines(records: [string, Envelope][], now: number): string[] {
  const lines = textTable<[string, Envelope]>(
    [
      { title: 'record', align: 'left', cell: ([name]) => name },
      { title: 'status     ', align: 'left', cell: ([, { status }]) => status },
      { title: '   age', cell: ([, { publishedAt }]) => ageOf(now - Date.parse(publishedAt)) },
    ],
    gathered(records),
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

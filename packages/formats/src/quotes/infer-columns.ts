import { HOUR_MS, SPX_OPTIONS } from '@vixd/market';
import { looseName, quoted, toCode } from '../cells/cell-text.ts';
import { readWrittenTime } from '../cells/dates.ts';
import { isNumber, numberReadings } from '../cells/numbers.ts';
import { readMonth } from '../symbol-spellings.ts';
import { ANY_DATE, parseSymbol, readOption } from '../symbol.ts';
import type { Field, Meanings } from '../table/columns.ts';
import { cellText } from '../table/row.ts';
import { IDENTITY, type Sample } from '../table/sample.ts';
import type { QuoteReading } from './quote-layout.ts';

/** An unread column is taken for `field` if its name and its values fit, and no other's do. */
interface Guess {
  field: Field;
  /** The table has no need of it if it has any of these. */
  unless: Field[];
  name?: RegExp;
  value: (text: string, reading: QuoteReading) => unknown;
}

const NAMES: Field[] = ['symbol', 'contract', 'underlying', 'root', 'call', 'product'];
const STRIKES: Field[] = ['strike', 'strikeThousandths'];
const RIGHT = /^(?:[CP]|CALLS?|PUTS?)$/i;
const CLOCK_ALONE = /^\d\d?:\d\d[\d:.]* ?(?:[AP]M)? ?[A-Z]{0,3}$/i;
const QUOTE_TIME =
  /^(?!.*(?:trade|sale|exp|underlying|^lastt|^lastd)).*(?:time|stamp|updated|^ts|snap|asof)/;

const GUESSES: Guess[] = [
  {
    field: 'contract',
    unless: ['contract', 'call', 'callBid'],
    value: (text) => /option|future/.test(parseSymbol(text, ANY_DATE).contract?.kind ?? ''),
  },
  {
    field: 'right',
    unless: ['right', 'callBid'],
    name: /^(?!.*(?:exch|cond|venue|tape))/,
    value: (text) => RIGHT.test(text),
  },
  {
    field: 'strike',
    unless: STRIKES,
    name: /^(?!.*(?:dist|pct|percent)).*(?:strike|strk|exercisep)/,
    value: isNumber,
  },
  {
    field: 'expiry',
    unless: ['expiry'],
    name: /exp|matur|deliver|lasttradingda|contractmonth/,
    value: (text) => readWrittenTime(text) ?? readMonth(text),
  },
  {
    field: 'symbol',
    unless: NAMES,
    value(text, { hints }) {
      const symbol = parseSymbol(text, ANY_DATE).contract?.symbol ?? toCode(text);
      return !hints.unfollowed(symbol);
    },
  },
];

/** What a quote table's values show its columns to be, where their names say nothing or mislead. */
export function inferColumns(sample: Sample, unread: number[], reading: QuoteReading): Meanings {
  if (sample.has('kind')) return new Map();
  const meanings: Meanings = new Map();
  for (const { field, unless, name, value } of [...GUESSES, ...timeGuesses(sample, reading)]) {
    if (sample.has(...unless) || (field === 'contract' && hasWholeSymbols(sample))) continue;
    const fitting = unread.filter(
      (column) =>
        !meanings.has(column) &&
        (name?.test(looseName(sample.header[column])) ?? true) &&
        sample.holds(column, (text) => value(text, reading)),
    );
    if (fitting.length !== 1) continue;
    meanings.set(fitting[0], field);
    reading.note(`The column ${quoted(sample.header[fitting[0]])} is read as the ${field}.`);
  }
  const setAside = (field: Field, because: string): void => {
    if (sample.isMapped(field)) return;
    const column = sample.columns[field] ?? -1;
    meanings.set(column, 'ignore');
    reading.note(`The column ${quoted(sample.header[column])} is not read: ${because}.`);
  };
  const timeField = sample.has('time') ? 'time' : 'date';
  if (holdsLastTrades(sample, timeField, reading)) {
    setAside(timeField, 'it seems to date the last trades, not the quotes');
  }
  if (holdsForwards(sample)) setAside('spot', 'it differs by expiry, so it is a forward');
  if (isLiveBoard(sample, reading)) {
    setAside('settle', "beside one day's last prices, it may be the day before's");
  }
  if (hasPlainStrikes(sample)) meanings.set(sample.columns.strikeThousandths ?? -1, 'strike');
  return meanings;
}

function hasWholeSymbols(sample: Sample): boolean {
  return sample.holds(sample.columns.symbol, (text) => readOption(toCode(text)));
}

/** A time that the user gives is better than a guess, which may be the time of a download. */
function timeGuesses(sample: Sample, { asOf }: QuoteReading): Guess[] {
  const time = { field: 'time', unless: ['time'], name: QUOTE_TIME } satisfies Partial<Guess>;
  if (sample.has('date')) return [{ ...time, value: (text) => CLOCK_ALONE.test(text) }];
  if (asOf !== undefined) return [];
  return [{ ...time, value: (text) => readWrittenTime(text)?.clockMs !== undefined }];
}

/** A chain that lists each option once, beside its last price, is one picture with one time. */
function holdsLastTrades(sample: Sample, field: Field, reading: QuoteReading): boolean {
  const column = sample.columns[field];
  if (column === undefined || reading.isHistory) return false;
  const isChain = sample.has(...STRIKES, 'contract') && sample.has('bid') && sample.has('last');
  if (!isChain || !/^(?:time|date|tradedate)$/.test(looseName(sample.header[column]))) return false;
  if (sample.groupBy(IDENTITY).length < sample.rows.length) return false;
  const values = sample.values(column);
  const hasDates = sample.has('date');
  if (!hasDates && values.some((text) => CLOCK_ALONE.test(text))) return true;
  const written = values.flatMap((text) => readWrittenTime(text) ?? []);
  const days = new Set(written.map(({ date }) => date.mdy ?? date.dmy));
  const clocks = written.map(({ clockMs }) => clockMs ?? 0);
  const isSpread = Math.max(...clocks) - Math.min(...clocks) > HOUR_MS;
  const isOptions = sample.has(...STRIKES) || sample.holds(sample.columns.contract, readOption);
  if (!isOptions || (days.size <= 1 && !isSpread)) return false;
  if (days.size > 1 || reading.asOf !== undefined) return true;
  reading.note(
    `The times under ${quoted(sample.header[column])} lie hours apart, so the older quotes may ` +
      'drop out. If they are the times of the last trades, give --as-of.',
  );
  return false;
}

/** A spot is the same for every expiry at one time, give or take the ticks during a download. */
function holdsForwards(sample: Sample): boolean {
  const { spot, expiry } = sample.columns;
  if (spot === undefined || expiry === undefined || !sample.has('time', 'date')) return false;
  const tickers = hasWholeSymbols(sample) ? [] : (['symbol'] as const);
  if (tickers.length === 0 && !sample.has('underlying', 'root')) return false;
  const groups = sample.groupBy(['time', 'date', 'underlying', 'root', ...tickers]);
  return groups.some((rows) => {
    const pairs = new Set(rows.map((cells) => `${cells[expiry]}\n${cells[spot]}`));
    const expiries = new Set(rows.map((cells) => cells[expiry]));
    const levels = rows.flatMap((cells) => numberIn(cells, spot) || []);
    return pairs.size === expiries.size && Math.max(...levels) > 1.01 * Math.min(...levels);
  });
}

/** A history has many days, and a command that asks for settlements wants those. */
function isLiveBoard(sample: Sample, { isHistory, wants }: QuoteReading): boolean {
  if (!sample.has('settle') || !sample.has('lastTrade') || !sample.has('date')) return false;
  return !isHistory && !wants && sample.values(sample.columns.date).length === 1;
}

/** Extracts from vendors who count strikes in thousandths have often been divided already. */
function hasPlainStrikes(sample: Sample): boolean {
  const { strikeThousandths, root, symbol } = sample.columns;
  if (strikeThousandths === undefined || sample.isMapped('strikeThousandths')) return false;
  const plain = sample.rows.filter((cells) => {
    const isLarge = SPX_OPTIONS.roots.includes(cellText(cells, symbol ?? root));
    return (numberIn(cells, strikeThousandths) ?? Infinity) < (isLarge ? 50_000 : 500);
  });
  return plain.length > sample.rows.length / 2;
}

function numberIn(cells: string[], column: number): number | undefined {
  const { point, comma } = numberReadings(cellText(cells, column));
  return point ?? comma;
}

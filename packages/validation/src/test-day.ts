import type { ProductTable } from '@vixd/etp';
import {
  OPTION_SPECS,
  snapshotOf,
  VX_FUTURE,
  type Calendar,
  type Quote,
  type Snapshot,
} from '@vixd/market';
import {
  instrumentOf,
  Market,
  marketStateOf,
  Revaluation,
  valueAtRiskOf,
  type DailyClose,
  type History,
  type Instrument,
  type RiskConfig,
} from '@vixd/portfolio';
import type { RecordSet, ValueAtRisk } from '@vixd/records';
import type { Outcome } from './breaches.ts';
import { scoreFit, type Tally } from './fit-quality.ts';
import { heldOptions, type HeldOption } from './hedges.ts';
import { PastDay } from './past-day.ts';
import { standardBooks, type TestBook } from './standard-books.ts';

/** What all the days share. It and the next two are plain data, so a day can be tested anywhere. */
export interface Past {
  history: History;
  /** The bill rate on days that have none. */
  rate?: number;
}

export interface DayTask {
  close: DailyClose;
  /** Absent when the files give no result for the day. */
  next?: DailyClose;
  /** The bill rate and the yields that were known at the close. */
  rates: Quote[];
  /** A user's books as they would have been, in place of the standard ones. */
  books?: TestBook[];
  /** Whether enough days lie before it for the historical method. */
  hasHistory: boolean;
}

export interface DayResult {
  fits: { symbol: string; tally: Tally }[];
  /** Absent when the day has no market, or no next close. */
  held?: { options: HeldOption[]; books: BookDay[] };
}

export interface BookDay extends Pick<TestBook, 'group'> {
  book: string;
  method: ValueAtRisk['method'];
  isFlagged: boolean;
  outcome: Outcome;
}

export interface DaySetting {
  config: RiskConfig;
  calendar: Calendar;
  products: ProductTable;
  /** The records that the daemon would publish for a snapshot. */
  calibrate: (snapshot: Snapshot) => Promise<RecordSet>;
}

/** One close's fit, deltas and value at risk. It depends on no other day's result. */
export async function testDay(
  { close, next, rates, books: own, hasHistory }: DayTask,
  { history, rate }: Past,
  { config, calendar, products, calibrate }: DaySetting,
): Promise<DayResult> {
  const time = calendar.closeTime(close.date);
  const snapshot = snapshotOf([...rates, ...quotesAt(close, time)], { rate });
  const records = snapshot ? await calibrate(snapshot) : {};
  const fits = OPTION_SPECS.filter(({ symbol }) => snapshot?.options[symbol]).map(({ symbol }) => ({
    symbol,
    tally: scoreFit(close, symbol, records[`smiles:${symbol}`]),
  }));
  const state = marketStateOf(records);
  if (!state || !next) return { fits };

  const day = new PastDay(close, next, products);
  const market = new Market(state, config, { calendar, products });
  const options = heldOptions(day, market, config);
  const held = own ?? standardBooks(day, market, calendar);
  const books = [
    ...(hasHistory ? testBooks(held, day, { market, config, history }) : []),
    ...(close.options.length > 0 ? testBooks(held, day, { market, config }) : []),
  ];
  return { fits, held: { options, books } };
}

/** A close as a feed would have shown it. Settlements stand in for futures that have no quote. */
function quotesAt({ date, quotes, futures }: DailyClose, time: number): Quote[] {
  const settled = [...futures].flatMap(([expiry, last]): Quote | never[] =>
    expiry > date ? { kind: 'future', symbol: VX_FUTURE.symbol, time, expiry, last } : [],
  );
  return [...settled, ...quotes];
}

function testBooks(
  books: readonly TestBook[],
  day: PastDay,
  inputs: Parameters<typeof valueAtRiskOf>[2],
): BookDay[] {
  const instruments = new Map<string, Instrument>();
  const held = books.flatMap(({ name, group, holdings }) => {
    let loss = 0;
    const positions = holdings.map(({ terms, quantity }) => {
      const made = instrumentOf(terms);
      const instrument = instruments.get(made.id) ?? made;
      instruments.set(made.id, instrument);
      loss -= quantity * instrument.multiplier * (day.changeOf(instrument) ?? NaN);
      return { symbol: instrument.id, book: name, quantity, price: undefined, instrument };
    });
    return Number.isNaN(loss)
      ? []
      : { name, group, loss, members: [name], sample: false, positions };
  });
  if (held.length === 0) return [];
  const revaluation = new Revaluation(held, inputs.market);
  return valueAtRiskOf(held, revaluation, inputs).flatMap(({ valueAtRisk, reasons }, index) => {
    const { name: book, group, loss } = held[index];
    if (!valueAtRisk || revaluation.unpricedIn(held[index]) > 0) return [];
    const { method, expectedShortfall } = valueAtRisk;
    const outcome = { date: day.next.date, loss, valueAtRisk: valueAtRisk.loss, expectedShortfall };
    return { book, group, method, isFlagged: reasons.length > 0, outcome };
  });
}

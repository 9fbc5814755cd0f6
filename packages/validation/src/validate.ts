import { productTable, type ProductTable } from '@vixd/etp';
import {
  OPTION_SPECS,
  snapshotOf,
  VX_FUTURE,
  type Calendar,
  type IsoDate,
  type Quote,
  type Snapshot,
} from '@vixd/market';
import {
  dailyCloses,
  describeSlips,
  FEWEST_HISTORY_DAYS,
  historyOf,
  instrumentOf,
  Market,
  marketStateOf,
  ratesAt,
  Revaluation,
  valueAtRiskOf,
  type DailyClose,
  type History,
  type Instrument,
  type PositionBook,
  type RiskConfig,
} from '@vixd/portfolio';
import type { RecordSet, ValueAtRisk } from '@vixd/records';
import { summariseBreaches, type BreachSummary, type Outcome } from './breaches.ts';
import { FitQuality, type FitSummary } from './fit-quality.ts';
import { HedgeErrors, type HedgeSummary } from './hedges.ts';
import { dayHeld, OwnBooks } from './own-books.ts';
import { PastDay } from './past-day.ts';
import { standardBooks, type TestBook } from './standard-books.ts';

type Method = ValueAtRisk['method'];

export interface ValidationInputs {
  /** All the history, in time order. Days before `from` serve only as the past of later ones. */
  quotes: readonly Quote[];
  config: RiskConfig;
  calendar: Calendar;
  /** The desk's products. By default, the known ones. */
  products?: ProductTable;
  /** The records that the daemon would publish for a snapshot. */
  calibrate: (snapshot: Snapshot) => Promise<RecordSet>;
  /** The bill rate on days that have none. */
  rate?: number;
  /** The first and the last close at which positions are taken. */
  from?: IsoDate;
  to?: IsoDate;
  /** A user's books, in place of the standard ones. */
  own?: { books: readonly PositionBook[]; heldOn?: IsoDate; today: IsoDate };
  onProgress?: (share: number) => void;
}

export interface BookBacktest extends BreachSummary {
  book: string;
  group: TestBook['group'];
  method: Method;
  /** Days on which the record said that the history could not show a main risk. */
  flaggedDays: number;
  outcomes: Outcome[];
}

export interface Validation {
  /** The first and the last close that was tested. Null if there was none. */
  from: IsoDate | null;
  to: IsoDate | null;
  confidence: number;
  fits: FitSummary[];
  hedges: HedgeSummary[];
  /** The `volResponse` that would have hedged these days best. */
  bestVolResponse: number | null;
  valueAtRisk: BookBacktest[];
  notes: string[];
}

type Ledger = Map<string, Omit<BookBacktest, keyof BreachSummary>>;

/** Sets each close's fit, deltas and value at risk against what the files say happened next. */
export async function validate(inputs: ValidationInputs): Promise<Validation> {
  const { quotes, config, calendar, from = '', to = '9999', onProgress } = inputs;
  const { products = productTable() } = inputs;
  const closes = dailyCloses(quotes, calendar);
  const history = historyOf(quotes, calendar);
  const rates = quotes.filter(({ kind }) => kind === 'rate' || kind === 'yield');
  const historyFrom = history.days.at(FEWEST_HISTORY_DAYS - 1)?.date ?? '9999';
  const tested = [...closes.values()].filter(
    ({ date, options, futures }) =>
      date >= from &&
      date <= to &&
      (options.length > 0 || (futures.size > 0 && date > historyFrom)),
  );
  const notes = describeSlips(history.slips.filter(({ date }) => date <= to));
  const slipped = new Set(history.slips.flatMap(({ date, of }) => (of === 'futures' ? date : [])));
  const own =
    inputs.own &&
    ownBooksOf(inputs.own, { closes: [...closes.values()], calendar, products }, notes);
  const [fits, hedges] = [new FitQuality(), new HedgeErrors(config)];
  const ledger: Ledger = new Map();
  const results: IsoDate[] = [];

  for (const [index, close] of tested.entries()) {
    onProgress?.(index / tested.length);
    const time = calendar.closeTime(close.date);
    const snapshot = snapshotOf([...ratesAt(rates, time), ...quotesAt(close, time)], {
      rate: inputs.rate,
    });
    const records = snapshot ? await inputs.calibrate(snapshot) : {};
    for (const { symbol } of OPTION_SPECS) {
      if (snapshot?.options[symbol]) fits.add(close, symbol, records);
    }
    const [state, next] = [marketStateOf(records), closes.get(calendar.nextTradingDay(close.date))];
    if (!state || !next || slipped.has(next.date)) continue;
    const [day, market] = [
      new PastDay(close, next, products),
      new Market(state, config, { calendar, products }),
    ];
    results.push(next.date);
    hedges.add(day, market);
    const books = own?.on(day) ?? standardBooks(day, market, calendar);
    const setup = { market, config };
    if (close.date > historyFrom) testBooks(books, day, { ...setup, history }, ledger);
    if (close.options.length > 0) testBooks(books, day, setup, ledger);
  }
  onProgress?.(1);

  const { confidence } = config.valueAtRisk;
  const valueAtRisk = [...ledger.values()]
    .sort((a, b) => a.method.localeCompare(b.method) || a.group.localeCompare(b.group))
    .map(({ outcomes, ...book }) => ({
      ...book,
      ...summariseBreaches(outcomes, confidence),
      outcomes,
    }));
  const result = {
    from: tested.at(0)?.date ?? null,
    to: tested.at(-1)?.date ?? null,
    confidence,
    fits: fits.summaries(),
    hedges: hedges.summaries(),
    bestVolResponse: hedges.volResponse,
    valueAtRisk,
  };
  const cautions = [...skippedDays(valueAtRisk, results), ...fewDays(valueAtRisk, confidence)];
  return { ...result, notes: [...notes, ...cautions, ...gapsIn(result, history, inputs)] };
}

function ownBooksOf(
  { books, today, ...given }: NonNullable<ValidationInputs['own']>,
  setting: { closes: DailyClose[]; calendar: Calendar; products: ProductTable },
  notes: string[],
): OwnBooks {
  const heldOn = given.heldOn ?? dayHeld(books, today, setting.calendar);
  const own = new OwnBooks(books, { ...setting, heldOn });
  const moved = `The positions are taken as held on ${heldOn}, and set up afresh at each past close with the same ranks, moneyness and dollars in products.`;
  notes.push(moved, ...own.notes);
  return own;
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
  ledger: Ledger,
): void {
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
  if (held.length === 0) return;
  const revaluation = new Revaluation(held, inputs.market);
  valueAtRiskOf(held, revaluation, inputs).forEach(({ valueAtRisk, reasons }, index) => {
    const { name: book, group, loss } = held[index];
    if (!valueAtRisk || revaluation.unpricedIn(held[index]) > 0) return;
    const { method, expectedShortfall } = valueAtRisk;
    const entry = ledger.get(method + book) ?? {
      book,
      group,
      method,
      flaggedDays: 0,
      outcomes: [],
    };
    ledger.set(method + book, entry);
    entry.outcomes.push({
      date: day.next.date,
      loss,
      valueAtRisk: valueAtRisk.loss,
      expectedShortfall,
    });
    if (reasons.length > 0) entry.flaggedDays += 1;
  });
}

/** A user's book that sat out a crisis would otherwise seem to have come through it. */
function skippedDays(backtests: readonly BookBacktest[], results: readonly IsoDate[]): string[] {
  const books = new Set(backtests.flatMap(({ book, group }) => (group === 'own' ? book : [])));
  return [...books].flatMap((name) => {
    const dates = backtests
      .filter(({ book }) => book === name)
      .flatMap(({ outcomes }) => outcomes.map(({ date }) => date));
    const tested = new Set(dates);
    const skipped = results.filter((date) => !tested.has(date)).length;
    return skipped === 0
      ? []
      : `Book ${name} is not tested on ${skipped} of ${results.length} days, which lack a price for some of it. Options' quotes are often too wide on the roughest days.`;
  });
}

function fewDays(backtests: readonly BookBacktest[], confidence: number): string[] {
  const needed = Math.round(1 / (1 - confidence));
  return backtests.some(({ days }) => days < needed)
    ? [`A book with under ${needed} days is not due even one breach, so its tests say little.`]
    : [];
}

/** What could not be tested, and what it would take. */
function gapsIn(
  { fits, hedges, valueAtRisk }: Omit<Validation, 'notes'>,
  { days }: History,
  { own }: ValidationInputs,
): string[] {
  const gaps = [];
  if (fits.length === 0) {
    gaps.push(
      'Fits, hedges and the simulated method are not tested: they need closing option quotes.',
    );
  } else if (hedges.length === 0) {
    gaps.push(
      'Hedges are not tested: they need VIX options and their futures at two closes running.',
    );
  }
  if (days.length <= FEWEST_HISTORY_DAYS) {
    gaps.push(
      `The historical method is not tested: the files hold ${days.length} days of futures' moves, and it needs over ${FEWEST_HISTORY_DAYS}.`,
    );
  }
  for (const { name } of own?.books ?? []) {
    if (valueAtRisk.some(({ book }) => book === name)) continue;
    gaps.push(`Book ${name} is not tested: no day has prices for all of it at two closes running.`);
  }
  return gaps;
}

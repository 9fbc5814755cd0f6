import { productTable, type ProductTable } from '@vixd/etp';
import type { Calendar, IsoDate, Quote } from '@vixd/market';
import {
  dailyCloses,
  describeSlips,
  FEWEST_HISTORY_DAYS,
  historyOf,
  ratesAt,
  type DailyClose,
  type History,
  type PositionBook,
} from '@vixd/portfolio';
import { summariseBreaches, type BreachSummary, type Outcome } from './breaches.ts';
import { FitQuality, type FitSummary } from './fit-quality.ts';
import { HedgeErrors, type HedgeSummary } from './hedges.ts';
import { dayHeld, OwnBooks } from './own-books.ts';
import {
  testDay,
  type BookDay,
  type DayResult,
  type DaySetting,
  type DayTask,
  type Past,
} from './test-day.ts';

/** Gives what `testDay` does for each task, in any order. */
export type DayTester = (
  past: Past,
  tasks: readonly DayTask[],
  onResult: (result: DayResult, index: number) => void,
) => Promise<void>;

export interface ValidationInputs extends Omit<DaySetting, 'products'> {
  /** All the history, in time order. Days before `from` serve only as the past of later ones. */
  quotes: readonly Quote[];
  /** The desk's products. By default, the known ones. */
  products?: ProductTable;
  /** By default the days are tested here, one after another. */
  testDays?: DayTester;
  /** The bill rate on days that have none. */
  rate?: number;
  /** The first and the last close at which positions are taken. */
  from?: IsoDate;
  to?: IsoDate;
  /** A user's books, in place of the standard ones. */
  own?: { books: readonly PositionBook[]; heldOn?: IsoDate; today: IsoDate };
  onProgress?: (share: number) => void;
}

export interface BookBacktest extends BreachSummary, Pick<BookDay, 'book' | 'group' | 'method'> {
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
  const { testDays = inTurn({ ...inputs, products }) } = inputs;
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
  const tasks = tested.map((close): DayTask => {
    const following = closes.get(calendar.nextTradingDay(close.date));
    const next = following && !slipped.has(following.date) ? following : undefined;
    return {
      close,
      next,
      rates: ratesAt(rates, calendar.closeTime(close.date)),
      books: next && own?.on(close),
      hasHistory: close.date > historyFrom,
    };
  });
  const days = new Array<DayResult>(tasks.length);
  let done = 0;
  onProgress?.(0);
  await testDays({ history, rate: inputs.rate }, tasks, (result, index) => {
    days[index] = result;
    onProgress?.(++done / tasks.length);
  });
  if (tasks.length === 0) onProgress?.(1);

  // The days are joined in order, however they came: each is hedged by what those before it showed.
  const [fits, hedges] = [new FitQuality(), new HedgeErrors()];
  const ledger: Ledger = new Map();
  const results: IsoDate[] = [];
  tasks.forEach(({ close, next }, index) => {
    const { fits: scores, held } = days[index];
    for (const { symbol, tally } of scores) fits.add(close.date, symbol, tally);
    if (!held || !next) return;
    results.push(next.date);
    hedges.add(close.date, held.options);
    for (const book of held.books) enter(book, ledger);
  });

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

function inTurn(setting: DaySetting): DayTester {
  return async (past, tasks, onResult) => {
    for (const [index, task] of tasks.entries())
      onResult(await testDay(task, past, setting), index);
  };
}

function enter({ book, group, method, isFlagged, outcome }: BookDay, ledger: Ledger): void {
  const entry = ledger.get(method + book) ?? { book, group, method, flaggedDays: 0, outcomes: [] };
  ledger.set(method + book, entry);
  entry.outcomes.push(outcome);
  if (isFlagged) entry.flaggedDays += 1;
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

import { productTable } from '@vixd/etp';
import { Calendar, listOf } from '@vixd/market';
import {
  assessBook,
  instrumentsOf,
  isSameName,
  Market,
  pathModelName,
  rememberedMarket,
  runSlowCycle,
  TOTAL_BOOK,
  totalOf,
  updateBaseline,
  Valuer,
  type BookStress,
  type MarketState,
  type PositionBook,
  type SlowSetup,
} from '@vixd/portfolio';
import { markDegraded, markStale, type Assessed, type RecordSet, type Risk } from '@vixd/records';
import { followedBy, type CalculationInputs } from './calculation.ts';
import { NoBooks, type RiskState, type RiskStates } from './risk-states.ts';

const LAPSED = 'The risk service is not keeping the books up, so the positions may have changed.';

/** A book's exact name, and the state of the service that answers for it. No name is the total. */
export function findBook(
  given: string | undefined,
  risk: RiskStates,
): { name: string; stored: RiskState } {
  const states = risk.all();
  const books = states[0].books.map(({ name }) => name);
  const wanted = given ?? TOTAL_BOOK;
  const whole = books.length === 1 ? books[0] : TOTAL_BOOK;
  const name =
    books.find((one) => one === wanted) ??
    books.find((one) => isSameName(one, wanted)) ??
    (isSameName(wanted, TOTAL_BOOK) ? whole : undefined);
  if (name === undefined) {
    throw new NoBooks(`There is no book "${wanted}". The books are ${listOf(books)}.`);
  }
  return { name, stored: states.find(({ own }) => own.includes(name)) ?? states[0] };
}

export function bookNamed(name: string, books: readonly PositionBook[]): PositionBook {
  return books.find((book) => book.name === name) ?? totalOf(books);
}

/** The risk service's own terms and choices, which need not be those that the gateway was given. */
export function setupOf({ config, history, calendar, etp }: RiskState): SlowSetup {
  return { config, history, calendar: new Calendar(calendar), products: productTable(etp) };
}

export interface Valuation {
  records: RecordSet;
  state: MarketState;
  valuer: Valuer;
  /** In the order of the books. */
  stress: (BookStress | undefined)[];
  /** `desk` is all of the desk's books. */
  assess: (
    book: PositionBook,
    desk: readonly PositionBook[],
    stress?: BookStress,
  ) => Assessed<Risk>;
}

/** Values books as the risk service would in this market. A contract that they share is priced once. */
export function valueBooks(
  books: readonly PositionBook[],
  { published, state: now }: CalculationInputs,
  { stored, setup, pricesOnly }: { stored: RiskState; setup: SlowSetup; pricesOnly?: boolean },
): Valuation {
  const { config, calendar } = setup;
  const records = followedBy(stored, published);
  const { baseline: held, closing } = stored.memory;
  const barriers = instrumentsOf(books).filter(({ kind }) => kind === 'barrier');
  const state = rememberedMarket(now, stored.memory, { calendar, barriers });
  const { state: start, tradeDate } = updateBaseline({ now: state, held, closing, calendar });
  const slv = records[pathModelName(records)];
  const slow = runSlowCycle({ books, state, opening: start, slv, pricesOnly }, setup);
  const valuer = new Valuer(new Market(state, config, setup), slow.estimates);
  const opening = new Valuer(new Market(start, config, setup), slow.openingEstimates);
  const wasBreached = (key: string): boolean => stored.breached.includes(key);
  const shared = { records, calendar, tradeDate, config, valuer, opening, wasBreached };

  const assess: Valuation['assess'] = (book, desk, stress) => {
    const isTotal = book.members.length > 1;
    const closed = stored.closed.filter((row) => isTotal || row.book === book.name);
    const risk = assessBook(book, { ...shared, books: desk, stress, closed });
    const doubted = markDegraded(risk, ...(new Map(stored.caveats).get(book.name) ?? []));
    return stored.isCurrent ? doubted : markStale(doubted, LAPSED);
  };
  return { records, state, valuer, stress: slow.stress, assess };
}

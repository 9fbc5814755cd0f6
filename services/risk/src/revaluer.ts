import type { ProductTable } from '@vixd/etp';
import type { Calendar } from '@vixd/market';
import {
  assessBook,
  instrumentsOf,
  limitKey,
  Market,
  marketStateOf,
  newestRecord,
  SAMPLE_LIMITS,
  pathModelName,
  TOTAL_BOOK,
  Valuer,
  type Instrument,
  type MarketState,
  type PositionBook,
  type RiskConfig,
} from '@vixd/portfolio';
import {
  markDegraded,
  type Assessed,
  type Provenance,
  type RecordSet,
  type Risk,
} from '@vixd/records';
import type { AlertLedger } from './alerts/ledger.ts';
import { LastResult } from './last-result.ts';
import type { ModelRiskCycle } from './model-risk-cycle.ts';
import type { Books } from './positions/books.ts';
import { ClosedRows } from './positions/closed-rows.ts';
import type { SharedInputs } from './shared-inputs.ts';
import type { StressCycle } from './stress-cycle.ts';
import type { TradingDay } from './trading-day.ts';

export type RiskDraft = Provenance & Assessed<Risk>;

export interface RevaluerParts {
  config: RiskConfig;
  calendar: Calendar;
  products: ProductTable;
  books: Books;
  day: TradingDay;
  stress: StressCycle;
  modelRisk: ModelRiskCycle;
  ledger: AlertLedger;
  sharedInputs: SharedInputs;
  /** Something that must be remembered has changed. */
  onMemory: () => void;
}

/** The fast cycle: every book's record from the newest market and the newest slow figures. */
export class Revaluer {
  readonly #parts: RevaluerParts;
  readonly #closedRows: ClosedRows;
  readonly #barriers = new LastResult<Instrument[]>();
  readonly #opening = new LastResult<Valuer>();
  readonly #state = new LastResult<MarketState>();
  #lastBooks: PositionBook[] | undefined;
  #unpriced = '';

  constructor(parts: RevaluerParts) {
    this.#parts = parts;
    this.#closedRows = new ClosedRows(parts.books, parts.day, parts.calendar);
  }

  /** There are none until there is a market. */
  async revalue(published: RecordSet): Promise<RiskDraft[] | undefined> {
    const { config, calendar, products, books, day, stress, ledger } = this.#parts;
    const records = ofOneMarket(published);
    const [now, source] = [marketStateOf(records), newestRecord(records)];
    if (!now || !source) return undefined;
    const observed = await day.observe(now, this.#barriersOn(calendar.tradeDate(now.time)));
    const { baseline } = observed;
    const inputs = [...Object.values({ ...records, status: undefined }), observed.touched.join()];
    // The same object while the records are the same, which lets the slower cycle rest.
    const state = this.#state.of(inputs, () => observed.state);

    const { figures } = stress;
    const valuer = new Valuer(
      new Market(state, config, { calendar, products }),
      figures?.estimates,
    );
    // Kept between fits, so that each contract's opening figures are worked out once.
    const opening = this.#opening.of(
      [baseline.state, figures],
      () =>
        new Valuer(
          new Market(baseline.state, config, { calendar, products }),
          figures?.openingEstimates,
        ),
    );
    const closed = this.#closedRows.update(baseline, { valuer, opening });
    if (observed.hasChanged || closed.hasChanged) this.#parts.onMemory();
    const { all, own } = books.current(baseline, records.slv, closed.keptBooks);
    this.#lastBooks = all;
    this.#parts.modelRisk.offer(own, records, state);

    const wasBreached = (key: string): boolean => ledger.isBreached(key);
    const { tradeDate } = baseline;
    const shared = { records, calendar, tradeDate, books: all, valuer, opening, wasBreached };
    const faults = [...books.faults, ...(stress.fault === undefined ? [] : [stress.fault])];
    const { asOf, snapshot, origin } = source;
    // Until the first fit the sample has no options, and would breach for want of its hedges.
    const isShowcase =
      all.at(0)?.sample && config.limits.length === 0 && baseline.state.surfaces.VIX;
    const inForce = isShowcase ? { ...config, limits: SAMPLE_LIMITS } : config;
    const risks = own.map((book) => {
      const isTotal = book.members.length > 1;
      const risk = assessBook(book, {
        ...shared,
        config: inForce,
        stress: stress.stressOf(book),
        modelRisk: this.#parts.modelRisk.risk,
        closed: closed.rows.filter((row) => isTotal || row.book === book.name),
      });
      const verdict = markDegraded(risk, ...books.caveatsOf(book.name), ...faults);
      return { asOf, snapshot, origin, ...verdict };
    });

    const names = [...all.map(({ name }) => name), TOTAL_BOOK];
    const isNews = this.#parts.sharedInputs.offer(all, stress.history, {
      config: inForce,
      own: own.map(({ name }) => name),
      closed: closed.rows,
      breached: ledger.active().map(limitKey),
      caveats: names.map((name) => [name, [...books.caveatsOf(name), ...books.faults]]),
    });
    if (isNews) this.#parts.onMemory();

    const unpriced = risks.map((risk) => risk.unpriced).join();
    const urgent = observed.hasChanged || unpriced !== this.#unpriced;
    this.#unpriced = unpriced;
    const slv = records[pathModelName(records)];
    stress.offer({ books: own, state, opening: baseline.state, slv }, urgent);
    return risks;
  }

  /** The sample's positions depend on the day's start, so its barriers are those of the last cycle. */
  #barriersOn(tradeDate: string): Instrument[] | undefined {
    const listed = this.#parts.books.listed(tradeDate);
    const books = listed.length > 0 ? listed : this.#lastBooks;
    return (
      books &&
      this.#barriers.of([books], () =>
        instrumentsOf(books).filter(({ kind }) => kind === 'barrier'),
      )
    );
  }
}

/** When real quotes replace simulated ones, the records turn over one by one. */
function ofOneMarket(records: RecordSet): RecordSet {
  if (!records.curve || records.curve.origin === 'simulated') return records;
  const real = Object.entries(records).filter(([, record]) => record?.origin !== 'simulated');
  return Object.fromEntries(real) as RecordSet;
}

import {
  assessBook,
  instrumentsOf,
  isTouched,
  Market,
  marketStateOf,
  newestRecord,
  SAMPLE_LIMITS,
  Valuer,
  type Instrument,
  type MarketState,
  type PositionBook,
  type RiskConfig,
  type SlowFigures,
} from '@vixd/portfolio';
import {
  markDegraded,
  type Assessed,
  type Provenance,
  type RecordSet,
  type Risk,
} from '@vixd/records';
import type { AlertLedger } from './alerts/ledger.ts';
import type { Books } from './positions/books.ts';
import type { StressCycle } from './stress-cycle.ts';
import type { TradingDay } from './trading-day.ts';

export type RiskDraft = Provenance & Assessed<Risk>;

export interface RevaluerParts {
  config: RiskConfig;
  books: Books;
  day: TradingDay;
  stress: StressCycle;
  ledger: AlertLedger;
  /** Something that must be remembered has changed. */
  onMemory: () => void;
}

/** The fast cycle: every book's record from the newest market and the newest slow figures. */
export class Revaluer {
  readonly #parts: RevaluerParts;
  readonly #barriers = new WeakMap<PositionBook[], Instrument[]>();
  #last: { records: RecordSet; state: MarketState } | undefined;
  #opening: { valuer: Valuer; figures: SlowFigures | undefined } | undefined;
  #unpriced = '';

  constructor(parts: RevaluerParts) {
    this.#parts = parts;
  }

  /** There are none until there is a market. */
  revalue(records: RecordSet): RiskDraft[] | undefined {
    const { config, day, stress, ledger } = this.#parts;
    const [state, source] = [this.#stateOf(records), newestRecord(records)];
    if (!state || !source) return undefined;
    const baseline = day.observe(state);
    const books = this.#parts.books.current(baseline, records.slv);
    const market = new Market(state, config);
    const touched = this.#barriersOf(books).filter((barrier) => isTouched(barrier, market));
    const wasTouched = day.setTouched(touched.map(({ id }) => id));
    if (wasTouched || baseline.state !== this.#opening?.valuer.market.state) this.#parts.onMemory();

    const valuer = new Valuer(market, stress.figures?.estimates);
    const wasBreached = (key: string): boolean => ledger.isBreached(key);
    const inputs = { records, valuer, opening: this.#openingValuer(baseline.state), wasBreached };
    const faults = [this.#parts.books.fault, stress.fault].filter((fault) => fault !== undefined);
    const { asOf, snapshot, origin } = source;
    const risks = books.map((book) => {
      // Until the first fit the sample has no options, and would breach for want of its hedges.
      const isShowcase = book.sample && config.limits.length === 0 && baseline.state.surfaces.VIX;
      const limits = isShowcase ? SAMPLE_LIMITS : config.limits;
      const own = { stress: stress.stressOf(book), config: { ...config, limits } };
      const caveats = this.#parts.books.caveatsOf(book.name);
      const risk = markDegraded(assessBook(book, { ...inputs, ...own }), ...caveats, ...faults);
      return { asOf, snapshot, origin, ...risk };
    });

    const unpriced = risks.map((risk) => risk.unpriced).join();
    const urgent = wasTouched || unpriced !== this.#unpriced;
    this.#unpriced = unpriced;
    stress.offer({ books, state, opening: baseline.state, slv: records.slv }, urgent);
    return risks;
  }

  /** The same object while the records are the same, which lets the slower cycle rest. */
  #stateOf(records: RecordSet): MarketState | undefined {
    const { touched } = this.#parts.day;
    const last = this.#last;
    const names = Object.keys({ ...records, ...last?.records }) as (keyof RecordSet)[];
    const isSame = names.every(
      (name) => name === 'status' || records[name] === last?.records[name],
    );
    if (last && isSame && last.state.touched.join() === touched.join()) return last.state;
    const state = marketStateOf(records, touched);
    this.#last = state && { records, state };
    return state;
  }

  /** Kept between fits, so that each contract's opening figures are worked out once. */
  #openingValuer(state: MarketState): Valuer {
    const { figures } = this.#parts.stress;
    if (this.#opening?.valuer.market.state !== state || this.#opening.figures !== figures) {
      const market = new Market(state, this.#parts.config);
      this.#opening = { valuer: new Valuer(market, figures?.openingEstimates), figures };
    }
    return this.#opening.valuer;
  }

  #barriersOf(books: PositionBook[]): Instrument[] {
    const barriers =
      this.#barriers.get(books) ?? instrumentsOf(books).filter(({ kind }) => kind === 'barrier');
    this.#barriers.set(books, barriers);
    return barriers;
  }
}

import type { Calendar } from '@vixd/market';
import {
  DEFAULT_BOOK,
  emptyBook,
  groupPositions,
  jointExpiries,
  sampleRows,
  TOTAL_BOOK,
  totalOf,
  type Baseline,
  type PositionBook,
  type PositionRows,
} from '@vixd/portfolio';
import type { Published } from '@vixd/records';
import type { Redis } from 'ioredis';
import { LastResult } from '../last-result.ts';
import type { BrokerPositions } from './broker-positions.ts';
import type { PositionFile } from './position-file.ts';
import type { PostedPositions } from './posted-positions.ts';

export interface BookSources {
  files: readonly (PositionFile | BrokerPositions)[];
  posted: PostedPositions;
  /** The books that this process answers for, or all of them. */
  chosen: readonly string[] | undefined;
  showsSample: boolean;
  calendar: Calendar;
}

export interface DeskBooks {
  /** Every book of the desk, without their total. */
  all: PositionBook[];
  /** Those that this process answers for, the total among them. */
  own: PositionBook[];
}

/** The desk's books from all their sources. A book in several holds all their rows. */
export class Books {
  readonly #sources: BookSources;
  readonly #posted: PostedPositions;
  readonly #listed = new LastResult<PositionBook[]>();
  readonly #sample = new LastResult<PositionBook[]>();
  readonly #current = new LastResult<DeskBooks>();

  constructor(sources: BookSources) {
    this.#sources = sources;
    this.#posted = sources.posted;
  }

  /** Whether there is anything to value. */
  get exist(): boolean {
    return this.#hasSource || this.#sources.showsSample;
  }

  get faults(): string[] {
    return this.#sources.files.flatMap(({ fault }) => fault ?? []);
  }

  /** Why a book's posted positions may not be the desk's latest. The total has every book's. */
  caveatsOf(name: string): string[] {
    return this.#posted.caveats((book) => name === book || name === TOTAL_BOOK);
  }

  /** Whether a file has changed, and is waiting for another poll to be read. */
  get isChanging(): boolean {
    return this.#sources.files.some(({ isChanging }) => isChanging);
  }

  /** Whether a source has changed. */
  async poll(redis: Redis, postedDigest: string): Promise<boolean> {
    const { files } = this.#sources;
    const look = (): unknown[] => [...this.#rows, ...files.map(({ fault }) => fault)];
    const before = look();
    await Promise.all([
      ...files.map((file) => file.poll()),
      this.#posted.poll(redis, postedDigest),
    ]);
    return look().some((found, index) => found !== before[index]);
  }

  async stop(): Promise<void> {
    for (const source of this.#sources.files) if ('stop' in source) await source.stop();
  }

  answersFor(book: string): boolean {
    return this.#sources.chosen?.includes(book) ?? true;
  }

  isPosted(book: string): boolean {
    return this.#posted.books.includes(book);
  }

  /** The desk's own books: the same array until a position or the trade date changes. */
  listed(tradeDate: string): PositionBook[] {
    return this.#listed.of([tradeDate, ...this.#rows], () => {
      const { calendar } = this.#sources;
      const books = groupPositions(this.#rows.flat(), { tradeDate, calendar });
      return withEmptyBooks(books, this.#posted.books);
    });
  }

  /** `kept` are books whose rows have all gone today, and whose profit still counts. */
  current(baseline: Baseline, slv: Published<'slv'> | undefined, kept: string[]): DeskBooks {
    const listed = this.#hasSource
      ? this.listed(baseline.tradeDate)
      : this.#sampleOf(baseline, slv);
    return this.#current.of([listed, kept.join()], () => {
      const named = withEmptyBooks(listed, kept);
      const all = named.length === 0 && this.#hasSource ? [emptyBook(DEFAULT_BOOK)] : named;
      const needsTotal = all.length > 1 && all.every(({ name }) => name !== TOTAL_BOOK);
      const books = needsTotal ? [...all, totalOf(all)] : all;
      return { all, own: books.filter((book) => this.answersFor(book.name)) };
    });
  }

  /** The sample is drawn from the start of the day, so it stays the same through a restart. */
  #sampleOf({ tradeDate, state }: Baseline, slv: Published<'slv'> | undefined): PositionBook[] {
    const { calendar, showsSample } = this.#sources;
    const rows = showsSample
      ? sampleRows(state, { tradeDate, jointExpiries: jointExpiries(slv) })
      : [];
    return this.#sample.of([tradeDate, JSON.stringify(rows)], () =>
      groupPositions(rows, { tradeDate, calendar }).map((book) => ({ ...book, sample: true })),
    );
  }

  get #hasSource(): boolean {
    return this.#sources.files.length > 0 || this.#posted.books.length > 0;
  }

  get #rows(): PositionRows[] {
    return [...this.#sources.files.map(({ rows }) => rows), this.#posted.rows];
  }
}

function withEmptyBooks(books: PositionBook[], names: readonly string[]): PositionBook[] {
  const lacking = names.filter((name) => books.every((book) => book.name !== name));
  return [...books, ...lacking.map(emptyBook)];
}

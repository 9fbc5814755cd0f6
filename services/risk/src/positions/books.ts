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
import type { PositionFile } from './position-file.ts';
import type { PostedPositions } from './posted-positions.ts';

export interface BookSources {
  file: PositionFile | undefined;
  posted: PostedPositions;
  /** The books that this process answers for, or all of them. */
  chosen: readonly string[] | undefined;
  showsSample: boolean;
  calendar: Calendar;
}

/** The desk's books from all their sources. A book in both the file and Redis holds both lists. */
export class Books {
  readonly #sources: BookSources;
  readonly #posted: PostedPositions;
  #inputs: unknown[] = [];
  #books: PositionBook[] = [];

  constructor(sources: BookSources) {
    this.#sources = sources;
    this.#posted = sources.posted;
  }

  /** Whether there is anything to value. */
  get exist(): boolean {
    const { file, showsSample } = this.#sources;
    return file !== undefined || this.#posted.books.length > 0 || showsSample;
  }

  get fault(): string | undefined {
    return this.#sources.file?.fault;
  }

  /** Why a book's posted positions may not be the desk's latest. The total has every book's. */
  caveatsOf(name: string): string[] {
    return this.#posted.caveats((book) => name === book || name === TOTAL_BOOK);
  }

  /** Whether the file has changed, and is waiting for another poll to be read. */
  get isChanging(): boolean {
    return this.#sources.file?.isChanging ?? false;
  }

  /** Whether a source has changed. */
  async poll(redis: Redis, postedDigest: string): Promise<boolean> {
    const { file } = this.#sources;
    const look = (): unknown[] => [file?.rows, file?.fault, this.#posted.rows];
    const before = look();
    await Promise.all([file?.poll(), this.#posted.poll(redis, postedDigest)]);
    return look().some((found, index) => found !== before[index]);
  }

  answersFor(book: string): boolean {
    return this.#sources.chosen?.includes(book) ?? true;
  }

  /** The same array until a position or the trade date changes. */
  current({ tradeDate, state }: Baseline, slv: Published<'slv'> | undefined): PositionBook[] {
    const { file, showsSample } = this.#sources;
    // The sample is drawn from the start of the day, so it stays the same through a restart.
    const isSample = showsSample && !file && this.#posted.books.length === 0;
    const sample = isSample
      ? sampleRows(state, { tradeDate, jointExpiries: jointExpiries(slv) })
      : undefined;
    const inputs = [tradeDate, file?.rows, this.#posted.rows, JSON.stringify(sample)];
    if (inputs.some((input, index) => input !== this.#inputs[index])) {
      this.#inputs = inputs;
      const books = this.#group(sample ?? [...(file?.rows ?? []), ...this.#posted.rows], tradeDate);
      this.#books = books.map((book) => ({ ...book, sample: isSample }));
    }
    return this.#books;
  }

  #group(rows: PositionRows, tradeDate: string): PositionBook[] {
    const { file, calendar } = this.#sources;
    const books = groupPositions(rows, { tradeDate, calendar });
    const lacks = (name: string): boolean => books.every((book) => book.name !== name);
    books.push(...this.#posted.books.filter(lacks).map(emptyBook));
    if (file && books.length === 0) books.push(emptyBook(DEFAULT_BOOK));
    if (books.length > 1 && lacks(TOTAL_BOOK)) books.push(totalOf(books));
    return books.filter((book) => this.answersFor(book.name));
  }
}

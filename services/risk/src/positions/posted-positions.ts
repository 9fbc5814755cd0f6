import { isOutside, type ReadOptions } from '@vixd/formats';
import type { PositionRows } from '@vixd/portfolio';
import { POSITIONS_KEY } from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { PostedBooks } from './posted-books.ts';
import { describeCaveat } from './sighting.ts';

const rowSchema = z.object({
  symbol: z.string(),
  quantity: z.number(),
  price: z.number().nonnegative().nullish(),
});

/** The books that a desk's own system keeps in Redis. They are put back if Redis loses them. */
export class PostedPositions {
  /** The same array until a book changes. */
  rows: PositionRows = [];
  /** Every book in the hash, those with no positions too. */
  books: string[] = [];
  readonly #posted: PostedBooks;
  readonly #options: ReadOptions;
  #texts = new Map<string, string>();

  constructor(context: Pick<ServiceContext, 'log' | 'now'>, options: ReadOptions = {}) {
    this.#options = options;
    this.#posted = new PostedBooks(context);
  }

  /** Why some of these books may not be as the desk last posted them. */
  caveats(includes: (book: string) => boolean): string[] {
    return [...this.#posted.sightings].flatMap(([book, sighting]) =>
      includes(book) ? describeCaveat(book, sighting) : [],
    );
  }

  async poll(redis: Redis, storedDigest: string): Promise<void> {
    await this.#posted.sync(redis, storedDigest);
    const texts = new Map<string, string>();
    for (const [book, { text }] of this.#posted.sightings) if (text !== null) texts.set(book, text);
    const isSame = [...texts].every(([book, text]) => this.#texts.get(book) === text);
    if (isSame && texts.size === this.#texts.size) return;
    this.#texts = texts;
    this.books = [...texts.keys()].filter((book) => book !== '').sort();
    this.rows = this.books.flatMap((book) => rowsOf(book, texts.get(book) ?? '', this.#options));
  }
}

function rowsOf(book: string, text: string, options: ReadOptions): PositionRows {
  const items = arrayOf(text);
  if (!items) return [{ symbol: POSITIONS_KEY, book, reason: 'its value is not a JSON array' }];
  return items.map((item, index) => {
    const { data, error } = rowSchema.safeParse(item);
    if (data && isOutside(data, options))
      return { ...data, price: undefined, book, isForeign: true };
    if (data) return { ...data, price: data.price ?? undefined, book };
    const symbol = rowSchema.pick({ symbol: true }).safeParse(item).data?.symbol;
    const field = String(error.issues[0].path.at(0) ?? 'symbol');
    return { symbol: symbol ?? `Item ${index + 1}`, book, reason: `it has no valid ${field}` };
  });
}

function arrayOf(text: string): unknown[] | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

import { randomUUID } from 'node:crypto';
import type { PositionRows } from '@vixd/portfolio';
import { POSITIONS_ERA_KEY, POSITIONS_KEY } from '@vixd/records';
import { Script } from '@vixd/store';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { READ_POSITIONS } from '../revisions.ts';

const READ = new Script<[era: string, digest: string, fields: string[]]>(`
redis.call('SET', KEYS[2], ARGV[1], 'NX')
${READ_POSITIONS}
return { era, digest, fields }`);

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
  #era: string | undefined;
  #digest: string | undefined;
  #texts = new Map<string, string>();

  async poll(redis: Redis, storedDigest: string): Promise<void> {
    if (storedDigest === this.#digest) return;
    const keys = [POSITIONS_KEY, POSITIONS_ERA_KEY];
    const [era, digest, fields] = await READ.run(redis, keys, [randomUUID()]);
    const texts = new Map<string, string>();
    for (let field = 0; field < fields.length; field += 2) {
      texts.set(fields[field], fields[field + 1]);
    }
    for (const [book, text] of era === this.#era ? [] : this.#texts) {
      if (await redis.hsetnx(POSITIONS_KEY, book, text)) texts.set(book, text);
    }
    // Books that were put back are not in the digest, so the next poll reads the hash again.
    this.#digest = 2 * texts.size === fields.length ? digest : undefined;
    this.#era = era;
    const isSame = [...texts].every(([book, text]) => this.#texts.get(book) === text);
    if (isSame && texts.size === this.#texts.size) return;
    this.#texts = texts;
    this.books = [...texts.keys()].filter((book) => book !== '').sort();
    this.rows = this.books.flatMap((book) => rowsOf(book, texts.get(book) ?? ''));
  }
}

function rowsOf(book: string, text: string): PositionRows {
  const items = arrayOf(text);
  if (!items) return [{ symbol: POSITIONS_KEY, book, reason: 'its value is not a JSON array' }];
  return items.map((item, index) => {
    const { data, error } = rowSchema.safeParse(item);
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

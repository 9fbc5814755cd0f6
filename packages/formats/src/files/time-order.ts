import type { FileHandle } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import type { Quote } from '@vixd/market';
import { openScratchFile } from './scratch-file.ts';

export interface SortedQuotes {
  count: number;
  /** Oldest first. Quotes of one time keep the order in which they were read. It can be read again. */
  batches: AsyncIterable<Quote[]>;
  close(): Promise<void>;
}

/** Quotes in time order, fetched a page at a time. */
type Run = (() => Promise<Quote[]>)[];

const RUN_QUOTES = 100_000;
const PAGE_QUOTES = 500;

/** A merge sort that holds `runQuotes` quotes in memory and the rest in a temporary file. */
export async function sortByTime(
  batches: AsyncIterable<Quote[]>,
  runQuotes: number = RUN_QUOTES,
): Promise<SortedQuotes> {
  const spill = new Spill();
  const runs: Run[] = [];
  let held: Quote[] = [];
  let count = 0;
  try {
    for await (const batch of batches) {
      for (const quote of batch) held.push(quote);
      count += batch.length;
      if (held.length < runQuotes) continue;
      runs.push(await spill.write(sortedPages(held)));
      held = [];
    }
  } catch (error) {
    await spill.close();
    throw error;
  }
  runs.push(sortedPages(held).map((page) => () => Promise.resolve(page)));
  const sorted = { [Symbol.asyncIterator]: () => merge(runs.map((run) => [...run])) };
  return { count, batches: sorted, close: () => spill.close() };
}

function sortedPages(quotes: Quote[]): Quote[][] {
  quotes.sort((a, b) => a.time - b.time);
  return Array.from({ length: Math.ceil(quotes.length / PAGE_QUOTES) }, (_, page) =>
    quotes.slice(page * PAGE_QUOTES, (page + 1) * PAGE_QUOTES),
  );
}

class Spill {
  #file: FileHandle | undefined;
  #size = 0;

  async write(pages: Quote[][]): Promise<Run> {
    const file = (this.#file ??= await openScratchFile());
    const run: Run = [];
    for (const page of pages) {
      const bytes = serialize(page);
      await file.appendFile(bytes);
      run.push(pageReader(file, this.#size, bytes.length));
      this.#size += bytes.length;
    }
    return run;
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }
}

function pageReader(file: FileHandle, position: number, length: number): Run[number] {
  return async () => {
    const { buffer } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
    return deserialize(buffer) as Quote[];
  };
}

interface Cursor {
  /** The run's place among the runs, which settles ties. */
  rank: number;
  /** What is left of the page in hand, last quote first. */
  quotes: Quote[];
  rest: Run;
}

async function* merge(runs: Run[]): AsyncGenerator<Quote[]> {
  // Kept in order with the earliest last, so that taking it is a pop.
  const waiting: Cursor[] = [];
  const requeue = async (cursor: Cursor): Promise<void> => {
    if (cursor.quotes.length === 0)
      cursor.quotes = (await cursor.rest.shift()?.())?.toReversed() ?? [];
    if (cursor.quotes.length === 0) return;
    waiting.splice(waiting.findLastIndex((other) => precedes(cursor, other)) + 1, 0, cursor);
  };
  for (const [rank, rest] of runs.entries()) await requeue({ rank, quotes: [], rest });

  let batch: Quote[] = [];
  for (let cursor = waiting.pop(); cursor; cursor = waiting.pop()) {
    const rival = waiting.at(-1);
    while (cursor.quotes.length > 0 && (!rival || precedes(cursor, rival))) {
      batch.push(cursor.quotes.pop() as Quote);
    }
    await requeue(cursor);
    if (batch.length < PAGE_QUOTES && waiting.length > 0) continue;
    yield batch;
    batch = [];
  }
}

function precedes(a: Cursor, b: Cursor): boolean {
  const gap = a.quotes[a.quotes.length - 1].time - b.quotes[b.quotes.length - 1].time;
  return gap < 0 || (gap === 0 && a.rank < b.rank);
}

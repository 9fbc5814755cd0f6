import { STORED_BOOKS_VERSION, type BookStanding, type StoredBooks } from '@vixd/calculations';
import type { DeskContext } from '@vixd/desk';
import type { History, PositionBook } from '@vixd/portfolio';
import { riskStateKey } from '@vixd/records';
import { Script, type Lease } from '@vixd/store';

/** Takes the lease's key and some hashes, and then the epoch, a revision, a version and their values. */
const WRITE = new Script<number>(`
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
for i = 2, #KEYS do
  redis.call('HSET', KEYS[i], 'revision', ARGV[2], 'version', ARGV[3], 'value', ARGV[i + 2])
end
return 1`);

interface Offered {
  books: readonly PositionBook[];
  history: History | undefined;
  standing: BookStanding;
  /** The standing as text, to compare. */
  text: string;
}

/** Stores what the books were last valued with, so that a gateway can value them with a trade added. */
export class SharedInputs {
  readonly keys: string[];
  readonly #context: DeskContext;
  #offered: Offered | undefined;
  #written: { offered: Offered; epoch: string; revisions: number[] } | undefined;

  constructor(context: DeskContext, role: string) {
    this.#context = context;
    this.keys = [riskStateKey(role, 'books'), riskStateKey(role, 'history')];
  }

  /** Whether anything has changed. */
  offer(
    books: readonly PositionBook[],
    history: History | undefined,
    standing: BookStanding,
  ): boolean {
    const [last, text] = [this.#offered, JSON.stringify(standing)];
    if (last?.books === books && last.history === history && last.text === text) return false;
    this.#offered = { books, history, standing, text };
    return true;
  }

  /** What was offered before a break may be out of date after it. */
  forget(): void {
    this.#offered = undefined;
  }

  /** `stored` are the revisions at `keys`. Only the lease's holder writes, and it repairs a loss. */
  async sync({ redis, key, epoch }: Lease, stored: readonly number[]): Promise<void> {
    const [offered, last] = [this.#offered, this.#written];
    if (!offered || epoch === undefined) return;
    const isIntact = last?.epoch === epoch && stored.join() === last.revisions.join();
    if (isIntact && last.offered === offered) return;
    const { desk, now, log } = this.#context;
    const { calendar, etp, joint } = desk;
    const books: StoredBooks = {
      ...{ version: STORED_BOOKS_VERSION, lease: epoch, calendar, etp, joint },
      ...{ ...offered.standing, books: offered.books },
    };
    const keepsHistory = isIntact && last.offered.history === offered.history;
    const values = keepsHistory ? [books] : [books, offered.history ?? null];
    const revision = Math.max(Math.floor(now()), ...stored.map((one) => one + 1));
    const fields = [epoch, revision, STORED_BOOKS_VERSION, ...values.map((v) => JSON.stringify(v))];
    try {
      if (!(await WRITE.run(redis, [key, ...this.keys.slice(0, values.length)], fields))) return;
      this.#written = {
        offered,
        epoch,
        revisions: [revision, keepsHistory ? stored[1] : revision],
      };
    } catch (error) {
      log.warn({ cause: (error as Error).message }, 'Could not store the books for what-ifs');
    }
  }
}

import { RECORD_NAMES_KEY } from '@vixd/records';
import { Lease, Publisher, type Drafts, type ServiceContext } from '@vixd/runtime';
import type { RiskDraft } from './revaluer.ts';

export interface BookPublisherOptions {
  role: string;
  answersFor: (book: string) => boolean;
  onAcquired: () => void;
}

/** Publishes books under the role's lease, and deletes the records of books that are gone. */
export class BookPublisher {
  readonly lease: Lease;
  readonly #publisher: Publisher;
  readonly #answersFor: (book: string) => boolean;
  #published = new Set<string>();
  #recoveredTerm: string | undefined;

  constructor(context: ServiceContext, { role, answersFor, onAcquired }: BookPublisherOptions) {
    this.lease = new Lease(context, role, { onAcquired });
    this.#publisher = new Publisher(context, this.lease);
    this.#answersFor = answersFor;
  }

  /** Whether this process holds the lease, and has read what was stored before its term began. */
  get isActive(): boolean {
    return this.#recoveredTerm !== undefined && this.#recoveredTerm === this.lease.term;
  }

  /** Call it once the stored state has been read during `term`. */
  async recover(term: string): Promise<void> {
    const names = await this.lease.redis.smembers(RECORD_NAMES_KEY);
    const books = names.flatMap((name) => /^risk:(.+)$/s.exec(name)?.[1] ?? []);
    this.#published = new Set(books.filter(this.#answersFor));
    this.#recoveredTerm = term;
  }

  async publish(risks: readonly RiskDraft[]): Promise<void> {
    const drafts: Drafts = {};
    for (const risk of risks) drafts[`risk:${risk.book}`] = risk;
    this.#publisher.publish(drafts);
    const gone = this.#published;
    this.#published = new Set(risks.map(({ book }) => book));
    for (const book of gone) {
      if (!this.#published.has(book)) await this.#publisher.retire(`risk:${book}`);
    }
  }

  async stop(): Promise<void> {
    await this.#publisher.stop();
    await this.lease.stop();
  }
}

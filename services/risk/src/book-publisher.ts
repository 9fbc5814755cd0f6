import type { ServiceContext } from '@vixd/service';
import { Publisher, type Drafts, type Lease } from '@vixd/store';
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
  #recoveredEpoch: string | undefined;

  constructor(context: ServiceContext, { role, answersFor, onAcquired }: BookPublisherOptions) {
    this.#publisher = new Publisher(context, role, { onAcquired });
    this.lease = this.#publisher.lease;
    this.#answersFor = answersFor;
  }

  /** Whether this process holds the lease, and has read what was stored before its epoch began. */
  get isActive(): boolean {
    return this.#recoveredEpoch !== undefined && this.#recoveredEpoch === this.lease.epoch;
  }

  /** Call it once the stored state has been read during `epoch`. */
  async recover(epoch: string): Promise<void> {
    const names = await this.#publisher.storedNames('risk');
    const books = names.flatMap((name) => /^risk:(.+)$/s.exec(name)?.[1] ?? []);
    this.#published = new Set(books.filter(this.#answersFor));
    this.#recoveredEpoch = epoch;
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

  stop(): Promise<void> {
    return this.#publisher.stop();
  }
}

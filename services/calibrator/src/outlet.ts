import { familyOf, type Family, type RecordName } from '@vixd/records';
import {
  HistoryWriter,
  Lease,
  Publisher,
  type Draft,
  type Drafts,
  type LeaseEvents,
  type ServiceContext,
} from '@vixd/runtime';
import { readNames, readValues } from '@vixd/subscriber';

/** The calibrator's records, by the group that is written in one step. No group waits for another. */
const GROUPS: Partial<Record<Family, string>> = {
  curve: 'tick',
  etp: 'tick',
  smiles: 'fit',
  'local-vol': 'fit',
  analytics: 'fit',
  slv: 'slv',
  models: 'models',
};

/** The calibrator's way out to Redis: its lease, and the writes that depend on it. */
export class Outlet {
  readonly lease: Lease;
  readonly #publisher: Publisher;
  readonly #history: HistoryWriter;

  constructor(context: ServiceContext, events: LeaseEvents) {
    this.lease = new Lease(context, 'calibrator', events);
    this.#publisher = new Publisher(context, this.lease);
    this.#history = new HistoryWriter(this.lease.redis, context.log);
  }

  publish(drafts: Drafts): void {
    for (const [name, draft] of Object.entries(drafts)) {
      const family = familyOf(name as RecordName);
      this.#publisher.publish({ [name]: draft } as Drafts, GROUPS[family] ?? family);
      if (draft) this.#history.note(name as RecordName, draft);
    }
  }

  /** Resolves once the fits published so far are in Redis, or have been given up. */
  fitsWritten(): Promise<void> {
    return this.#publisher.written('fit');
  }

  /** What an earlier term left behind. */
  async stored(): Promise<Map<RecordName, Draft>> {
    const { redis } = this.lease;
    const names = await readNames(redis);
    return readValues(
      redis,
      names.filter((name) => name === 'status' || familyOf(name) in GROUPS),
    );
  }

  async stop(): Promise<void> {
    await Promise.all([this.#publisher.stop(), this.#history.close()]);
    await this.lease.stop();
  }
}

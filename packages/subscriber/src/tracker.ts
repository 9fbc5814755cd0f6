import { leaseRole, markStale, type Published, type RecordName } from '@vixd/records';

export interface RecordEvents {
  /** Each new value, and the same value again, marked stale, when it can no longer be trusted. */
  onRecord: (name: RecordName, record: Published) => void;
  /** The record was deleted, as when a book is closed. */
  onRemoved?: (name: RecordName) => void;
}

interface Tracked {
  /** As published. */
  record: Published;
  /** As last handed to the reader. */
  shown: Published;
  staleReason: string | undefined;
  absences: number;
}

/** An emptied Redis lacks every name until the publishers recover, so removal waits a few checks. */
const ABSENCES_BEFORE_REMOVAL = 5;

/** The newest value of each record, and whether its publisher still stands behind it. */
export class RecordTracker {
  readonly #events: RecordEvents;
  readonly #tracked = new Map<RecordName, Tracked>();

  constructor(events: RecordEvents) {
    this.#events = events;
  }

  get(name: RecordName): Published | undefined {
    return this.#tracked.get(name)?.shown;
  }

  names(): RecordName[] {
    return [...this.#tracked.keys()];
  }

  /** Each record as published, for checking against the leases. */
  published(): Map<RecordName, Published> {
    return new Map([...this.#tracked].map(([name, { record }]) => [name, record]));
  }

  /** Takes a value unless a newer one is known. `staleReason` says why it is not current. */
  accept(name: RecordName, record: Published, staleReason?: string): void {
    const known = this.#tracked.get(name);
    if (known && known.record.seq > record.seq) return;
    if (known?.record.seq === record.seq && known.staleReason === staleReason) return;
    const shown = staleReason === undefined ? record : markStale(record, staleReason);
    this.#tracked.set(name, { record, shown, staleReason, absences: 0 });
    this.#events.onRecord(name, shown);
  }

  markAllStale(staleReason: string): void {
    for (const [name, { record }] of this.#tracked) this.accept(name, record, staleReason);
  }

  /** Notes that Redis no longer lists a record whose role has a live publisher. */
  miss(name: RecordName): void {
    const known = this.#tracked.get(name);
    if (!known || (known.absences += 1) < ABSENCES_BEFORE_REMOVAL) return;
    this.#tracked.delete(name);
    this.#events.onRemoved?.(name);
  }
}

/** Why a record is not current, given what its role's lease key now holds. */
export function leaseLapse({ lease }: Published, held: string | null): string | undefined {
  if (lease === undefined || lease === held) return undefined;
  return held === null
    ? `The ${leaseRole(lease)} service is not running, so these figures are not being updated.`
    : `The ${leaseRole(lease)} service is recovering and has yet to update these figures.`;
}

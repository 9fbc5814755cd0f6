import {
  leaseRole,
  markStale,
  unavailable,
  type Envelope,
  type Published,
  type RecordName,
  type Status,
} from '@vixd/records';

export interface RecordEvents {
  /** Each new value, and the same value again, marked stale, when it can no longer be trusted. */
  onRecord?: (name: RecordName, record: Published) => void;
  /** The same news, for a reader that wants few of the values: a large one is parsed by `read`. */
  onChange?: (name: RecordName, status: Status, read: () => Published) => void;
  /** The record was deleted, as when a book is closed. */
  onRemoved?: (name: RecordName) => void;
}

/** A value as published. */
export interface Arrival {
  envelope: Envelope;
  /** Undefined if it proves to be damaged. */
  read: () => Published | undefined;
}

interface Tracked {
  arrival: Arrival;
  /** As last handed to the reader. */
  shown: () => Published;
  staleReason: string | undefined;
  absences: number;
}

/** An emptied Redis lacks every name until the publishers recover, so removal waits a few checks. */
const ABSENCES_BEFORE_REMOVAL = 5;
const DAMAGED = 'The newest value is damaged, and cannot be read.';

/** The newest value of each record, and whether its publisher still stands behind it. */
export class RecordTracker {
  readonly #events: RecordEvents;
  readonly #tracked = new Map<RecordName, Tracked>();
  readonly #lastRead = new Map<RecordName, Published>();

  constructor(events: RecordEvents) {
    this.#events = events;
  }

  get(name: RecordName): Published | undefined {
    return this.#tracked.get(name)?.shown();
  }

  names(): RecordName[] {
    return [...this.#tracked.keys()];
  }

  /** Each record as published, for checking against the leases. */
  published(): Map<RecordName, Arrival> {
    return new Map([...this.#tracked].map(([name, { arrival }]) => [name, arrival]));
  }

  /** Takes a value unless a newer one is known. `staleReason` says why it is not current. */
  accept(name: RecordName, arrival: Arrival, staleReason?: string): void {
    const known = this.#tracked.get(name);
    const [{ envelope }, knownSeq = -Infinity] = [arrival, known?.arrival.envelope.seq];
    if (knownSeq > envelope.seq) return;
    if (knownSeq === envelope.seq && known?.staleReason === staleReason) return;
    const mark = <T extends Envelope>(value: T): T =>
      staleReason === undefined ? value : markStale(value, staleReason);
    let record: Published | undefined;
    const shown = (): Published => (record ??= mark(this.#valueOf(name, arrival)));
    this.#tracked.set(name, { arrival, shown, staleReason, absences: 0 });
    this.#events.onRecord?.(name, shown());
    this.#events.onChange?.(name, mark(envelope).status, shown);
  }

  markAllStale(staleReason: string): void {
    for (const [name, { arrival }] of this.#tracked) this.accept(name, arrival, staleReason);
  }

  /** Notes that Redis no longer lists a record whose role has a live publisher. */
  miss(name: RecordName): void {
    const known = this.#tracked.get(name);
    if (!known || (known.absences += 1) < ABSENCES_BEFORE_REMOVAL) return;
    this.#tracked.delete(name);
    this.#lastRead.delete(name);
    this.#events.onRemoved?.(name);
  }

  /** The last value that could be read stands in for a damaged one. */
  #valueOf(name: RecordName, { envelope, read }: Arrival): Published {
    const [value, last] = [read(), this.#lastRead.get(name)];
    if (value) this.#lastRead.set(name, value);
    return (
      value ??
      (last ? markStale(last, DAMAGED) : ({ ...envelope, ...unavailable(DAMAGED) } as Published))
    );
  }
}

/** Why a record is not current, given what its role's lease key now holds. */
export function leaseLapse({ lease }: Envelope, held: string | null): string | undefined {
  if (lease === undefined || lease === held) return undefined;
  return held === null
    ? `The ${leaseRole(lease)} service is not running, so these figures are not being updated.`
    : `The ${leaseRole(lease)} service is recovering and has yet to update these figures.`;
}

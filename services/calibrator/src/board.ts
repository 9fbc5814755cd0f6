import { markStale, type RecordName } from '@vixd/records';
import type { Draft, Drafts } from '@vixd/runtime';

export interface BoardOptions {
  publish: (drafts: Drafts) => void;
  now: () => number;
}

interface Entry {
  /** The newest figures. */
  draft: Draft;
  /** Why they are not current, apart from any doubt about the whole feed. */
  lapses: string[];
  /** Set while a record that has never had figures waits to be shown as unavailable. */
  withheldSince?: number;
  /** Set while newer calculations are dated before these figures. */
  behindSince?: number;
}

/** A book fills over several batches, and what is missing from the first is not yet news. */
const SETTLING_MS = 2000;

/** After this long, an earlier market time is the market's correction and not a book being rebuilt. */
const REWIND_AFTER_MS = 30_000;

const RECOVERING = 'These figures are from before a break, and have yet to be updated.';
const REBUILDING = 'The book is being rebuilt and has not yet reached the time of these figures.';

/**
 * What readers are told. It keeps each record's last good figures through a failed calculation,
 * keeps `asOf` from going back, and marks as stale whatever is no longer current.
 */
export class Board {
  readonly #options: BoardOptions;
  readonly #entries = new Map<RecordName, Entry>();
  #feedDoubts: string[] = [];

  constructor(options: BoardOptions) {
    this.#options = options;
  }

  /** Shows newly calculated records, together. */
  post(drafts: Drafts): void {
    const changed = Object.entries(drafts).filter(
      ([name, draft]) => draft && this.#take(name as RecordName, draft),
    );
    this.#show(changed.map(([name]) => name as RecordName));
  }

  /** Marks records as stale until they are next posted. */
  lapse(names: RecordName[], reasons: string[]): void {
    this.#show(names.filter((name) => this.#setLapses(name, reasons)));
  }

  /** Starts a term: takes over what an earlier one left in Redis, and shows it all as stale. */
  recover(stored: Map<RecordName, Draft>, feedDoubts: string[]): void {
    this.#feedDoubts = feedDoubts;
    for (const [name, draft] of stored) {
      const held = this.#entries.get(name);
      if (!held || held.draft.asOf < draft.asOf) this.#entries.set(name, { draft, lapses: [] });
    }
    for (const entry of this.#entries.values()) awaitUpdate(entry);
    this.#show([...this.#entries.keys()]);
  }

  /**
   * Sets the reasons, such as a silent feed, that make every record stale. Returns true when the
   * last of them has just gone, and every record needs posting again.
   */
  doubt(feedDoubts: string[]): boolean {
    if (sameReasons(feedDoubts, this.#feedDoubts)) return false;
    this.#feedDoubts = feedDoubts;
    // Figures from before a break are not vouched for until they are calculated again.
    if (feedDoubts.length === 0) for (const entry of this.#entries.values()) awaitUpdate(entry);
    this.#show([...this.#entries.keys()]);
    return feedDoubts.length === 0;
  }

  /** Shows the records that have now been unavailable for long enough. Call it every second or so. */
  releaseSettled(): void {
    const settledBefore = this.#options.now() - SETTLING_MS;
    for (const [name, entry] of this.#entries) {
      if ((entry.withheldSince ?? Infinity) > settledBefore) continue;
      entry.withheldSince = undefined;
      this.#show([name]);
    }
  }

  /** Each record as readers have it. */
  shown(): Map<RecordName, Draft> {
    return new Map([...this.#entries].map(([name, entry]) => [name, this.#present(entry)]));
  }

  /** Returns whether readers need to hear of it. */
  #take(name: RecordName, draft: Draft): boolean {
    const held = this.#entries.get(name);
    const now = this.#options.now();
    if (held && draft.asOf < held.draft.asOf && held.withheldSince === undefined) {
      // A doubtful feed may be catching up for any length of time.
      if (this.#feedDoubts.length > 0) held.behindSince = now;
      held.behindSince ??= now;
      if (now - held.behindSince < REWIND_AFTER_MS) return this.#setLapses(name, [REBUILDING]);
    }
    if (draft.status !== 'unavailable') {
      this.#entries.set(name, { draft, lapses: [] });
      return true;
    }
    if (held && held.draft.status !== 'unavailable') return this.#setLapses(name, draft.reasons);
    if (held?.lapses.length === 0 && sameReasons(held.draft.reasons, draft.reasons)) {
      // A product with no fair value may still have a moving price and holdings.
      if ('bodyJson' in draft) return false;
    }
    const withheldSince = held ? held.withheldSince : now;
    this.#entries.set(name, { draft, lapses: [], withheldSince });
    return true;
  }

  #setLapses(name: RecordName, reasons: string[]): boolean {
    const entry = this.#entries.get(name);
    if (!entry || sameReasons(entry.lapses, reasons)) return false;
    entry.lapses = reasons;
    return true;
  }

  #present({ draft, lapses }: Entry): Draft {
    const doubts = [...this.#feedDoubts, ...lapses];
    return doubts.length === 0 ? draft : markStale(draft, ...doubts);
  }

  #show(names: RecordName[]): void {
    const drafts = names.flatMap((name) => {
      const entry = this.#entries.get(name);
      return entry && entry.withheldSince === undefined ? [[name, this.#present(entry)]] : [];
    });
    if (drafts.length > 0) this.#options.publish(Object.fromEntries(drafts) as Drafts);
  }
}

function awaitUpdate(entry: Entry): void {
  if (entry.lapses.length === 0) entry.lapses = [RECOVERING];
}

function sameReasons(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((reason, index) => reason === b[index]);
}

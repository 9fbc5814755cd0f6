import type { Instant } from '@vixd/market';
import { SURVEY_INTERVAL_MS, type StoreState } from './state.ts';

/** A partition is behind once an event has waited in it for this long. */
const LATE_MS = 2000;
const SURVEY_OVERDUE_MS = 1.25 * SURVEY_INTERVAL_MS;
const INGEST_SILENCE_MS = 3 * SURVEY_INTERVAL_MS;

/** An end of a partition that the quote store has yet to reach. */
interface Mark {
  end: number;
  since: Instant;
  /** The mark before it was reached late, so the events up to this one are old as well. */
  isOld: boolean;
}

/** Judges, from the states that a follower sees, whether the quote store is level with the log. */
export class Progress {
  readonly #marks = new Map<string, Mark>();
  #last: StoreState | undefined;
  #activeAt = -Infinity;
  #rolledBack = false;

  /** Notes a state that was read afresh. Nothing is known of the age of its unread events. */
  restart(state: StoreState | undefined, now: Instant): void {
    const last = this.#last;
    this.#last = state;
    this.#marks.clear();
    if (!state) return;
    // A rolled-back cache has old ends too, and looks level until ingest next surveys the log.
    this.#rolledBack = state.epoch === last?.epoch && state.revision < last.revision;
    this.#activeAt = Math.min(now, state.surveyedAt);
    this.reconsider(now);
    this.#mark(state, now, true);
  }

  /** Ends the grace that a quiet ingest has, if its survey is already overdue. */
  reconsider(now: Instant): void {
    if (this.#last && now - this.#last.surveyedAt >= SURVEY_OVERDUE_MS) this.#activeAt = -Infinity;
  }

  /** Notes a state that follows from the last. */
  observe(state: StoreState, now: Instant): void {
    const wasUnwatched = this.#rolledBack || this.#isIngestSilent(now);
    const surveyed = state.surveyedAt !== this.#last?.surveyedAt;
    // After a break one partition's write says nothing of the others, so only a survey ends it.
    const wrote = state.revision !== this.#last?.revision;
    if (surveyed || (wrote && !wasUnwatched)) this.#activeAt = now;
    if (surveyed) this.#rolledBack = false;
    this.#last = state;
    this.#mark(state, now, wasUnwatched);
  }

  /** Why the quote store may lack events that are in the log. */
  staleReason(now: Instant): string | undefined {
    if (!this.#last) return 'Redis holds no cache of quotes; waiting for ingest to build one.';
    if (this.#rolledBack) return 'Redis lost recent quotes; waiting for ingest to restore them.';
    if (this.#isIngestSilent(now)) {
      return 'Quotes are not being read: ingest is down, or cannot reach Kafka or write to Redis.';
    }
    if (this.#last.mustReread) return 'A close was withdrawn; the closes are being read again.';
    for (const { isOld, since } of this.#marks.values()) {
      if (isOld || now - since > LATE_MS) return 'Ingest is catching up with the feed.';
    }
    return undefined;
  }

  #isIngestSilent(now: Instant): boolean {
    return now - this.#activeAt > INGEST_SILENCE_MS;
  }

  #mark({ partitions }: StoreState, now: Instant, wasUnwatched: boolean): void {
    for (const name of this.#marks.keys()) if (!partitions.has(name)) this.#marks.delete(name);
    for (const [name, { offset, end }] of partitions) {
      const mark = this.#marks.get(name);
      if (offset >= end) {
        this.#marks.delete(name);
      } else if (!mark || offset >= mark.end) {
        const isOld = wasUnwatched || (mark !== undefined && now - mark.since > LATE_MS);
        this.#marks.set(name, { end, since: now, isOld });
      }
    }
  }
}

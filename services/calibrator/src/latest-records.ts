import { settlementTime, splitRoot, type Instant } from '@vixd/market';
import { familyOf, markBehind, markStale, termsOfSmile, type RecordName } from '@vixd/records';
import type { Draft, Drafts } from '@vixd/store';
import { reasonsFor, type Outage } from './outages.ts';

export interface LatestRecordsOptions {
  publish: (drafts: Drafts) => void;
  now: () => number;
}

interface Entry {
  /** The newest figures. */
  draft: Draft;
  /** Why they are not current, apart from any reason that holds for the whole feed. */
  lapses: string[];
  /** Set while a record that has never had figures waits to be shown as unavailable. */
  withheldSince?: number;
  /** Set while newer calculations are dated before these figures. */
  behindSince?: number;
}

/** A quote store fills over several batches, and what is missing from the first is not yet news. */
const SETTLING_MS = 2000;

/** A simulated record that real quotes have not replaced by then has no real counterpart. */
const SIMULATED_GRACE_MS = 5000;

/** After this long, an earlier market time is the market's correction and not a quote store being rebuilt. */
const REWIND_AFTER_MS = 30_000;

const RECOVERING = 'These figures are from before a break, and have yet to be updated.';
const SIMULATED = 'These figures are simulated, and real quotes have taken over.';
const EXPIRED = 'These options have expired.';
const REBUILDING =
  'The quote store is being rebuilt and has not yet reached the time of these figures.';

/**
 * What readers are told. It keeps each record's last good figures through a failed calculation,
 * keeps `asOf` from going back, and marks as stale whatever is no longer current.
 */
export class LatestRecords {
  readonly #options: LatestRecordsOptions;
  readonly #entries = new Map<RecordName, Entry>();
  #staleReasons: string[] = [];
  #outages: Outage[] = [];
  #behindSeconds: number | undefined;
  #lagNotes: string[] = [];
  /** Since when no simulated figure is taken. */
  #realSince: number | undefined;

  constructor(options: LatestRecordsOptions) {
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

  /** Starts an epoch: takes over what an earlier one left in Redis, and shows it all as stale. */
  recover(stored: Map<RecordName, Draft>, staleReasons: string[]): void {
    this.#staleReasons = staleReasons;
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
  setStaleReasons(staleReasons: string[]): boolean {
    if (sameReasons(staleReasons, this.#staleReasons)) return false;
    this.#staleReasons = staleReasons;
    // Figures from before a break are not vouched for until they are calculated again.
    if (staleReasons.length === 0) for (const entry of this.#entries.values()) awaitUpdate(entry);
    this.#show([...this.#entries.keys()]);
    return staleReasons.length === 0;
  }

  /** The same for the reasons that hold only for the records that rest on some quotes. */
  setOutages(outages: Outage[]): boolean {
    const before = this.#outages;
    if (JSON.stringify(outages) === JSON.stringify(before)) return false;
    this.#outages = outages;
    const changed = [...this.#entries].filter(
      ([name]) => !sameReasons(reasonsFor(name, before), reasonsFor(name, outages)),
    );
    const freed = changed.filter(([name]) => reasonsFor(name, outages).length === 0);
    for (const [, entry] of freed) awaitUpdate(entry);
    this.#show(changed.map(([name]) => name));
    return freed.length > 0;
  }

  /** Sets how far a live feed runs behind the wall clock, which puts every record in doubt, and any notes on that. */
  setBehind(behindSeconds: number | undefined, notes: string[] = []): void {
    if (behindSeconds === this.#behindSeconds && sameReasons(notes, this.#lagNotes)) return;
    this.#lagNotes = notes;
    this.#behindSeconds = behindSeconds;
    this.#show([...this.#entries.keys()]);
  }

  /** Says which quotes the store holds. Returns true if real ones have just replaced simulated ones. */
  setMarket(market: 'simulated' | 'real'): boolean {
    if (market === 'simulated') this.#realSince = undefined;
    if (market === 'simulated' || this.#realSince !== undefined) return false;
    this.#realSince = this.#options.now();
    const simulated = this.#simulatedNames();
    this.lapse(simulated, [SIMULATED]);
    return simulated.length > 0;
  }

  /** Forgets the simulated records that real quotes have left behind, and gives their names. */
  dropSimulated(): RecordName[] {
    const isDue = this.#options.now() - (this.#realSince ?? Infinity) >= SIMULATED_GRACE_MS;
    return isDue ? this.#simulatedNames().filter((name) => this.#entries.delete(name)) : [];
  }

  /** Marks the smiles that have expired. At the next call it forgets them, and gives their names. */
  dropExpired(marketTime: Instant): RecordName[] {
    const expired = [...this.#entries.keys()].filter((name) => hasExpired(name, marketTime));
    const marked = expired.filter((name) => this.#entries.get(name)?.lapses[0] === EXPIRED);
    for (const name of marked) this.#entries.delete(name);
    this.lapse(expired, [EXPIRED]);
    return marked;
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

  /** The interruptions of sources that make a record stale. */
  outagesOf(name: RecordName): string[] {
    return reasonsFor(name, this.#outages);
  }

  /** Each record as readers have it. */
  shown(): Map<RecordName, Draft> {
    return new Map([...this.#entries].map(([name, entry]) => [name, this.#present(name, entry)]));
  }

  /** Returns whether readers need to hear of it. */
  #take(name: RecordName, draft: Draft): boolean {
    if (this.#realSince !== undefined) {
      if (draft.origin === 'simulated') return false;
      // Simulated figures are no last good ones, and their time holds no real one back.
      if (this.#entries.get(name)?.draft.origin === 'simulated') this.#entries.delete(name);
    }
    const held = this.#entries.get(name);
    const now = this.#options.now();
    if (held && draft.asOf < held.draft.asOf && held.withheldSince === undefined) {
      // A stale feed may be catching up for any length of time.
      if (this.#staleReasons.length > 0) held.behindSince = now;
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

  #simulatedNames(): RecordName[] {
    return [...this.#entries].flatMap(([name, { draft }]) =>
      draft.origin === 'simulated' ? name : [],
    );
  }

  #setLapses(name: RecordName, reasons: string[]): boolean {
    const entry = this.#entries.get(name);
    if (!entry || sameReasons(entry.lapses, reasons)) return false;
    entry.lapses = reasons;
    return true;
  }

  #present(name: RecordName, { draft, lapses }: Entry): Draft {
    const reasons = [...this.outagesOf(name), ...this.#staleReasons, ...lapses];
    const notes = [...new Set([...draft.notes, ...this.#lagNotes])];
    const shown = markBehind({ ...draft, notes }, this.#behindSeconds);
    return reasons.length === 0 ? shown : markStale(shown, ...reasons);
  }

  #show(names: RecordName[]): void {
    const drafts = names.flatMap((name) => {
      const entry = this.#entries.get(name);
      return entry && entry.withheldSince === undefined ? [[name, this.#present(name, entry)]] : [];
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

function hasExpired(name: RecordName, marketTime: Instant): boolean {
  if (familyOf(name) !== 'smile') return false;
  const { root, expiry } = termsOfSmile(name);
  return settlementTime(splitRoot(root).symbol, expiry, root) <= marketTime;
}

import { FAMILIES, markStale, unavailable } from '@vixd/records';
import { JOB_RECORDS, type JobName, type JobResult } from '@vixd/store';
import type { Fit } from './fit-lanes.ts';
import type { LaneContext } from './lane-context.ts';

type SmilesName = `smiles:${string}`;

export interface JobPolicy {
  name: JobName;
  /** The smiles that the job cannot run without. */
  needs: SmilesName[];
  /** Those that it waits a moment for, and then goes without. */
  wants: SmilesName[];
  /** The least time between two requests. */
  intervalMs: number;
  /** A result from an earlier snapshot stands for this long, provided that it still fits. */
  refreshMs: number;
  stillFits: (fit: Fit) => boolean;
  /** It also reads a market whose fit of the same quotes comes later, and brings another `Fit`. */
  readsLaterFits?: boolean;
  /** How long a result may be due before the last one is stale. */
  graceMs: number;
}

/** One market's chain can reach a new quote store a few seconds after the other's. */
const WANTED_WAIT_MS = 5000;

const NO_WORKER = 'A newer calibration is overdue. Check that a worker is running and keeping up.';

/** Decides when one slow calibration is due, and publishes its results with their true age. */
export class JobLane {
  readonly #context: Pick<LaneContext, 'latest' | 'now'>;
  readonly #policy: JobPolicy;
  readonly #enqueue: (fit: Fit) => void;
  #fit: Fit | undefined;
  #result: { value: JobResult; receivedAt: number } | undefined;
  #requestedAt = -Infinity;
  /** The fit that a worker was last asked to check the result against. */
  #checkedFit: Fit | undefined;
  #dueSince: number | undefined;
  #wantingSince: number | undefined;
  /** What was last posted, so that an unchanged record is not published again. */
  #posted = '';

  constructor(
    context: Pick<LaneContext, 'latest' | 'now'>,
    policy: JobPolicy,
    enqueue: (fit: Fit) => void,
  ) {
    this.#context = context;
    this.#policy = policy;
    this.#enqueue = enqueue;
  }

  /** Forgets the last epoch's fit, so that nothing is vouched for until there is a new one. */
  restart(): void {
    this.#fit = this.#wantingSince = undefined;
    this.#posted = '';
    this.#requestedAt = -Infinity;
  }

  onFit(fit: Fit): void {
    this.#fit = fit;
    this.review();
  }

  /** Returns whether the result is a new one. */
  onResult(value: JobResult): boolean {
    if (value.inputSeq <= (this.#result?.value.inputSeq ?? 0)) return false;
    // A result found at start-up may be any age. `seq` counts microseconds of wall time.
    const receivedAt = Math.min(this.#context.now(), value.inputSeq / 1000 + value.fitMs);
    this.#result = { value, receivedAt };
    this.#dueSince = this.#checkedFit = undefined;
    // Requests that were made while it ran have been passed over, so they do not count.
    this.#requestedAt = Math.min(this.#requestedAt, this.#context.now() - value.fitMs);
    this.review();
    return true;
  }

  /** Call it every second or so as well: a request that Redis lost is then made again. */
  review(): void {
    const fit = this.#fit;
    if (!fit) return;
    const inputs = this.#inputNames(fit).map((name) => fit.records[name]);
    const missing = inputs.filter(({ status }) => status === 'unavailable');
    if (missing.length > 0) {
      this.#dueSince = undefined;
      this.#postUnavailable(
        fit,
        missing.flatMap(({ reasons }) => reasons),
      );
      return;
    }
    const isOverdue = this.#requestIfDue(fit);
    const staleInputs = inputs.flatMap(({ status, reasons }) =>
      status === 'stale' ? reasons[0] : [],
    );
    if (this.#result)
      this.#postResult(this.#result.value, [...staleInputs, ...(isOverdue ? [NO_WORKER] : [])]);
    else if (isOverdue) this.#postUnavailable(fit, [NO_WORKER]);
  }

  #inputNames({ records }: Fit): SmilesName[] {
    const { needs, wants } = this.#policy;
    const now = this.#context.now();
    const present = wants.filter((name) => records[name].status !== 'unavailable');
    this.#wantingSince = present.length < wants.length ? (this.#wantingSince ?? now) : undefined;
    const hasWaited = now - (this.#wantingSince ?? now) >= WANTED_WAIT_MS;
    return [...needs, ...(hasWaited ? present : wants)];
  }

  /** Returns whether a result is overdue. */
  #requestIfDue(fit: Fit): boolean {
    const { intervalMs, graceMs } = this.#policy;
    const now = this.#context.now();
    if (this.#isCurrent(fit, now)) {
      this.#dueSince = undefined;
      this.#checkAtRest(fit);
      return false;
    }
    const expiredAt = (this.#result?.receivedAt ?? now) + this.#policy.refreshMs;
    this.#dueSince ??= Math.min(now, expiredAt);
    if (now - this.#requestedAt >= intervalMs) {
      this.#requestedAt = now;
      this.#enqueue(fit);
    }
    return now - this.#dueSince > graceMs;
  }

  /** A market at rest brings no other request. The worker does nothing unless an input is newer. */
  #checkAtRest(fit: Fit): void {
    const isAtRest = this.#result?.value.snapshot === fit.provenance.snapshot;
    if (!this.#policy.readsLaterFits || !isAtRest || fit === this.#checkedFit) return;
    this.#checkedFit = fit;
    this.#enqueue(fit);
  }

  #isCurrent(fit: Fit, now: number): boolean {
    if (!this.#result) return false;
    const { value, receivedAt } = this.#result;
    if (value.snapshot === fit.provenance.snapshot) return true;
    const isRecent = now - receivedAt < this.#policy.refreshMs;
    return isRecent && value.status !== 'unavailable' && this.#policy.stillFits(fit);
  }

  #postResult({ inputSeq, fitMs, ...draft }: JobResult, reasons: string[]): void {
    if (!this.#isNews(`${inputSeq} ${reasons.join()}`)) return;
    const record = reasons.length > 0 ? markStale(draft, ...reasons) : draft;
    this.#context.latest.post({ [JOB_RECORDS[this.#policy.name]]: record });
  }

  #postUnavailable({ provenance }: Fit, reasons: string[]): void {
    if (!this.#isNews(reasons.join())) return;
    const bodyJson = JSON.stringify(FAMILIES[JOB_RECORDS[this.#policy.name]].empty);
    const record = { ...provenance, ...unavailable(...reasons), bodyJson };
    this.#context.latest.post({ [JOB_RECORDS[this.#policy.name]]: record });
  }

  #isNews(summary: string): boolean {
    const isNews = summary !== this.#posted;
    this.#posted = summary;
    return isNews;
  }
}

import { isoTime } from '@vixd/market';
import {
  markStale,
  provenanceOf,
  unavailable,
  verdictOf,
  type Assessed,
  type DaemonStatus,
  type Provenance,
  type Verdict,
} from '@vixd/records';
import type { LaneContext } from './lanes/lane-context.ts';
import { hasReplayEnded } from './stale-reasons.ts';

/** Before the first quote there is no market time, and any real one must come after this. */
const NO_PROVENANCE: Provenance = { asOf: isoTime(0), snapshot: '', origin: 'live' };

type Activity = Pick<DaemonStatus, 'fitMs' | 'jobs'>;

/** Builds the `status` record: the daemon's account of its own state. */
export class StatusReporter {
  readonly #context: LaneContext;
  #reported = NO_PROVENANCE;
  #previous: { at: number; accepted: number } | undefined;

  constructor(context: LaneContext) {
    this.#context = context;
  }

  /** Takes over from the status that an earlier epoch left in Redis. */
  recover(stored: Provenance | undefined): void {
    if (stored && stored.asOf > this.#reported.asOf) this.#reported = stored;
  }

  report({ fitMs, jobs }: Activity, staleReasons: string[]): Provenance & Assessed<DaemonStatus> {
    const { feed, cache } = this.#context.follower;
    const { accepted, rejected, lag, lastReceivedAt } = feed;
    const quotes = {
      accepted,
      perSecond: this.#rate(accepted),
      rejected,
      lag,
      lastReceivedAt: lastReceivedAt === undefined ? null : isoTime(lastReceivedAt),
      instruments: cache.instruments,
    };
    const verdict = this.#verdict(jobs);
    this.#reported = this.#provenance(staleReasons.length > 0);
    return {
      ...this.#reported,
      ...(staleReasons.length > 0 ? markStale(verdict, ...staleReasons) : verdict),
      quotes,
      fitMs,
      jobs,
      ...(hasReplayEnded(staleReasons) && { replayEnded: true }),
    };
  }

  #verdict(jobs: Activity['jobs']): Verdict {
    const ticks = this.#context.follower.cache.ticks();
    if (!ticks) return unavailable('The quote store is empty: no quote has been accepted yet.');
    const absence = jobs.workers === 0 ? ['No worker is connected, so no job can run.'] : [];
    const unfitted = (this.#context.peers?.unfitted() ?? []).map(
      (symbol) => `${symbol} options are quoted, but no calibrator is keeping them fitted.`,
    );
    const reasons = [...(jobs.problems ?? absence), ...unfitted];
    const notes = ticks.misdated > 0 ? [misdatedNote(ticks.misdated)] : [];
    return verdictOf(reasons, notes);
  }

  /**
   * The quote store's, unless it is being rebuilt and is behind the published records. The last status
   * can be ahead of them all, since it follows quotes that no calculation has reached.
   */
  #provenance(isStale: boolean): Provenance {
    const { follower, latest } = this.#context;
    const ticks = follower.cache.ticks();
    let newest = ticks ? provenanceOf(ticks) : NO_PROVENANCE;
    const published = [...latest.shown().values(), ...(isStale ? [this.#reported] : [])];
    for (const { asOf, snapshot, origin } of published) {
      if (asOf > newest.asOf) newest = { asOf, snapshot, origin };
    }
    return newest;
  }

  #rate(accepted: number): number {
    const [previous, at] = [this.#previous, this.#context.now()];
    this.#previous = { at, accepted };
    if (!previous || at <= previous.at || accepted < previous.accepted) return 0;
    return Math.round((1000 * (accepted - previous.accepted)) / (at - previous.at));
  }
}

function misdatedNote(count: number): string {
  const quotes = count === 1 ? '1 quote is' : `${count} quotes are`;
  return `${quotes} set aside, being dated hours after the rest of the market.`;
}

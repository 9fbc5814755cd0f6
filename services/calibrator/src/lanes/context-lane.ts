import { CONTEXT_INPUTS } from '@vixd/calibration';
import { historySettings, type HistorySettings } from '@vixd/desk';
import { MINUTE_MS, type TickSnapshot } from '@vixd/market';
import {
  provenanceOf,
  unavailable,
  type Assessed,
  type Context,
  type RecordName,
} from '@vixd/records';
import { Lane, Thread } from '@vixd/service';
import type { Draft } from '@vixd/store';
import type { ContextRequest, ContextSetup } from './context-thread.ts';
import type { LaneContext } from './lane-context.ts';

const INTERVAL_MS = 3000;
/** A first run fits every past day's options, at a low priority. */
const LIMIT_MS = 15 * MINUTE_MS;
const RETRY_MS = 30_000;

export function namesHistory({ history = [], settlements, archive }: HistorySettings): boolean {
  return history.length > 0 || settlements !== undefined || archive !== undefined;
}

/** Sets the published figures against past days, on a thread that also reads those days. */
export class ContextLane {
  readonly #context: LaneContext;
  readonly #thread: Thread<ContextRequest, Assessed<Context>>;
  readonly #lane: Lane;
  /** What the last run saw. */
  #seen: string | undefined;
  #breaks = 0;
  #retryAt = -Infinity;
  #isStopped = false;

  constructor(context: LaneContext) {
    this.#context = context;
    const { desk, timing } = context;
    const setup: ContextSetup = { desk, history: historySettings.parse(timing) };
    this.#thread = new Thread('context-thread.js', setup);
    this.#lane = new Lane({
      run: () => this.#run(),
      onError: (error) => this.#fail(error),
      intervalMs: INTERVAL_MS,
    });
  }

  /** It does nothing unless an input has changed, so it may be asked often. */
  request(): void {
    const { timing, now } = this.#context;
    if (namesHistory(timing) && now() >= this.#retryAt) this.#lane.request();
  }

  /** Disowns the run in flight, whose inputs are from before a break. */
  restart(): void {
    this.#breaks += 1;
    this.#seen = undefined;
  }

  /** A first run can be long, so it is cut short and not waited for. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([this.#lane.stop(), this.#thread.stop()]);
  }

  async #run(): Promise<void> {
    const { follower, latest, isLeading } = this.#context;
    const ticks = isLeading() && follower.cache.ticks();
    if (!ticks) return;
    const drafts = this.#inputsFor(ticks);
    const inputs = drafts.map(([name, { snapshot, status }]) => [name, snapshot, status]);
    const [seen, breaks] = [JSON.stringify([ticks.id, inputs]), this.#breaks];
    if (seen === this.#seen) return;
    this.#seen = seen;
    const { marketTime, origin, indices, closes } = ticks;
    const request = { marketTime, origin, indices, withdrawn: closes.withdrawn, drafts };
    const result = await this.#thread.call(request, LIMIT_MS);
    if (breaks !== this.#breaks || this.#isStopped) return;
    // Percentiles from a history that has gone are not last good figures, to be kept as stale.
    const hadFigures = (latest.shown().get('context')?.status ?? 'unavailable') !== 'unavailable';
    const status = result.status === 'unavailable' && hadFigures ? 'degraded' : result.status;
    latest.post({ context: { ...result, status, ...provenanceOf(ticks) } });
  }

  #inputsFor({ origin }: TickSnapshot): [RecordName, Draft][] {
    const shown = this.#context.latest.shown();
    return CONTEXT_INPUTS.flatMap((name): [RecordName, Draft][] => {
      const draft = shown.get(name) ?? this.#context.peers?.get(name);
      const isSameMarket = (draft?.origin === 'simulated') === (origin === 'simulated');
      return draft && isSameMarket ? [[name, draft]] : [];
    });
  }

  #fail(error: unknown): void {
    if (this.#isStopped) return;
    const { log, latest, follower, now } = this.#context;
    log.error({ err: error }, 'Could not set today against the history');
    const ticks = follower.cache.ticks();
    const verdict = unavailable(`The past days could not be measured: ${String(error)}`);
    if (ticks) latest.post({ context: { figures: [], ...verdict, ...provenanceOf(ticks) } });
    this.#seen = undefined;
    this.#retryAt = now() + RETRY_MS;
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { OptionSpec, Snapshot } from '@vixd/market';
import { provenanceOf, type Provenance, type RecordName } from '@vixd/records';
import { Lane, Thread } from '@vixd/service';
import type { Drafts, QuoteChange } from '@vixd/store';
import type {
  FitOrder,
  SerializedFit,
  SerializedRecords,
  SerializedSmiles,
} from './fit-answers.ts';
import type { LaneContext } from './lane-context.ts';
import { SmileLane } from './smile-lane.ts';
import { deltaFrom } from './snapshot-delta.ts';

const RETRY_MS = 2000;
const GONE = 'The quotes that these figures came from have gone.';

export interface FitLaneOptions<Request, Reply> {
  thread: ConstructorParameters<typeof Thread>;
  /** The underlyings whose options the thread is given. */
  specs: readonly OptionSpec[];
  intervalMs: number;
  /** Whether a first fit is worth a thread. Once there is one, it goes on. */
  hasWork?: (snapshot: Snapshot) => boolean;
  /** What goes with the quotes of a whole fit. `isFirst` is true for a thread that has been told nothing yet. */
  request: (isFirst: boolean) => Request;
  onFit: (fit: Reply & { provenance: Provenance }) => void;
  onFailure?: () => void;
}

/**
 * Fits some surfaces on a thread of their own, always to the newest snapshot, and publishes them
 * together. Between those whole fits, the same thread refits the expiries whose quotes change.
 */
export class FitLane<Request, Reply extends SerializedFit> {
  readonly #context: LaneContext;
  readonly #options: FitLaneOptions<Request, Reply>;
  readonly #thread: Thread<FitOrder<Request>, Reply | SerializedSmiles>;
  readonly #lane: Lane;
  readonly #smileLanes: SmileLane[];
  /** The thread answers one order at a time. */
  #turn: Promise<unknown> = Promise.resolve();
  readonly #posted: Record<'records' | 'smiles', string[]> = { records: [], smiles: [] };
  /** Aborted at each break. */
  #epoch = new AbortController();
  /** Whether a whole fit has been posted since the last break. Until then nothing is refitted. */
  #isWhole = false;
  #isStopped = false;
  /** What the thread holds. */
  #sent: Snapshot | undefined;

  constructor(context: LaneContext, options: FitLaneOptions<Request, Reply>) {
    this.#context = context;
    this.#options = options;
    this.#thread = new Thread(...options.thread);
    this.#lane = new Lane({ run: () => this.#run(), onError: (error) => this.#fail(error) });
    this.#smileLanes = options.specs.map(
      (spec) => new SmileLane(spec, () => this.#inTurn(() => this.#refit(spec))),
    );
  }

  /** Asks for a whole fit, after the refits that a change calls for. */
  request(change?: QuoteChange): void {
    if (this.#context.follower.cache.size === 0) return;
    if (change && this.#isWhole) for (const lane of this.#smileLanes) lane.onQuoteChange(change);
    this.#lane.request();
  }

  /** Disowns the fit in flight: its snapshot is from before a break, however long ago that was. */
  restart(): void {
    this.#epoch.abort();
    this.#epoch = new AbortController();
    this.#isWhole = false;
  }

  /** Nobody wants the fit in flight, and on a busy machine its thread could take many seconds. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.restart();
    await Promise.all([this.#lane, ...this.#smileLanes, this.#thread].map((part) => part.stop()));
  }

  /** Whole fits start an interval apart, but the first after a break does not wait. */
  async #run(): Promise<void> {
    const { signal } = this.#epoch;
    const pause = sleep(this.#options.intervalMs, undefined, { signal }).catch(() => undefined);
    await this.#inTurn(() => this.#fit());
    await pause;
  }

  /** Gives the milliseconds that the work took, without its wait. */
  #inTurn(work: () => Promise<void>): Promise<number> {
    const done = this.#turn.then(async () => {
      const started = performance.now();
      if (!this.#isStopped) await work().catch((error: unknown) => this.#fail(error));
      return performance.now() - started;
    });
    return (this.#turn = done);
  }

  async #fit(): Promise<void> {
    const { follower, isLeading } = this.#context;
    const { specs, hasWork, request, onFit } = this.#options;
    const snapshot = isLeading() && follower.cache.snapshot(specs);
    if (!snapshot || (!this.#sent && hasWork?.(snapshot) === false)) return;
    const order = { whole: request(!this.#sent), isAfterBreak: !this.#isWhole };
    const reply = (await this.#call(snapshot, order)) as Reply | undefined;
    if (!reply) return;

    this.#post('smiles', reply.smiles, reply.smileNames, snapshot);
    this.#post('records', reply.records, Object.keys(reply.records), snapshot);
    this.#isWhole = true;
    onFit({ ...reply, provenance: provenanceOf(snapshot) });
  }

  async #refit(spec: OptionSpec): Promise<void> {
    const { follower, isLeading } = this.#context;
    const own = this.#isWhole && isLeading() && follower.cache.snapshot([spec]);
    const options = { ...this.#sent?.options };
    if (!own || !(spec.symbol in own.options || spec.symbol in options)) return;
    delete options[spec.symbol];
    const snapshot = { ...own, options: { ...options, ...own.options } };
    const reply = await this.#call(snapshot, { refit: spec.symbol });
    if (reply) this.#post('smiles', reply.smiles, reply.smileNames, snapshot);
  }

  /** There is no answer across a break. */
  async #call(
    snapshot: Snapshot,
    order: Omit<FitOrder<Request>, 'delta'>,
  ): Promise<Reply | SerializedSmiles | undefined> {
    const [delta, { signal }] = [deltaFrom(this.#sent, snapshot), this.#epoch];
    this.#sent = snapshot;
    const reply = await this.#thread.call({ ...order, delta });
    return signal.aborted ? undefined : reply;
  }

  /** Posts the news. What was posted before, and is not among `standing`, lapses. */
  #post(
    kind: 'records' | 'smiles',
    news: SerializedRecords,
    standing: string[],
    snapshot: Snapshot,
  ): void {
    const [{ latest }, provenance] = [this.#context, provenanceOf(snapshot)];
    const drafts = Object.entries(news).map(([name, one]) => [name, { ...one, ...provenance }]);
    latest.post(Object.fromEntries(drafts) as Drafts);
    const kept = new Set(standing);
    latest.lapse(this.#posted[kind].filter((name) => !kept.has(name)) as RecordName[], [GONE]);
    this.#posted[kind] = standing;
  }

  /** The warm state may be the cause, so the next fit starts from scratch on a new thread. */
  #fail(error: unknown): void {
    if (this.#isStopped) return;
    this.#context.log.error({ err: error }, 'The surface fit failed');
    const posted = Object.values(this.#posted).flat() as RecordName[];
    this.#context.latest.lapse(posted, [`The last fit failed: ${String(error)}`]);
    this.#sent = undefined;
    this.#isWhole = false;
    this.#options.onFailure?.();
    void this.#thread.stop();
    setTimeout(() => this.request(), RETRY_MS).unref();
  }
}

import type { OptionSpec, Snapshot } from '@vixd/market';
import { provenanceOf, type Provenance, type RecordName } from '@vixd/records';
import { Lane, Thread } from '@vixd/service';
import type { Drafts } from '@vixd/store';
import type { LaneContext } from './lane-context.ts';
import type { SerializedFit } from './serialized-fit.ts';
import { deltaFrom, type SnapshotDelta } from './snapshot-delta.ts';

const RETRY_MS = 2000;

export interface FitLaneOptions<Request, Reply> {
  thread: ConstructorParameters<typeof Thread>;
  /** The underlyings whose options the thread is given. */
  specs: readonly OptionSpec[];
  intervalMs: number;
  /** Whether a first fit is worth a thread. Once there is one, it goes on. */
  hasWork?: (snapshot: Snapshot) => boolean;
  /** What goes with the quotes. `isFirst` is true for a thread that has been told nothing yet. */
  request: (isFirst: boolean) => Omit<Request, 'delta'>;
  onFit: (fit: Reply & { provenance: Provenance }) => void;
  onFailure?: () => void;
}

/** Fits some surfaces on a thread of their own, always to the newest snapshot, and publishes them together. */
export class FitLane<Request extends { delta: SnapshotDelta }, Reply extends SerializedFit> {
  readonly #context: LaneContext;
  readonly #options: FitLaneOptions<Request, Reply>;
  readonly #thread: Thread<Request, Reply>;
  readonly #lane: Lane;
  #posted: RecordName[] = [];
  #breaks = 0;
  #isStopped = false;
  /** What the thread holds. */
  #sent: Snapshot | undefined;

  constructor(context: LaneContext, options: FitLaneOptions<Request, Reply>) {
    this.#context = context;
    this.#options = options;
    this.#thread = new Thread(...options.thread);
    this.#lane = new Lane({
      run: () => this.#run(),
      onError: (error) => this.#fail(error),
      intervalMs: options.intervalMs,
    });
  }

  request(): void {
    this.#lane.request();
  }

  /** Disowns the fit in flight: its snapshot is from before a break, however long ago that was. */
  restart(): void {
    this.#breaks += 1;
  }

  /** Nobody wants the fit in flight, and on a busy machine its thread could take many seconds. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.restart();
    await Promise.all([this.#lane.stop(), this.#thread.stop()]);
  }

  async #run(): Promise<void> {
    const { follower, latest, isLeading } = this.#context;
    const { specs, hasWork, request, onFit } = this.#options;
    const snapshot = isLeading() && follower.cache.snapshot(specs);
    const [sent, breaks] = [this.#sent, this.#breaks];
    if (!snapshot || (!sent && hasWork?.(snapshot) === false)) return;
    this.#sent = snapshot;
    const delta = deltaFrom(sent, snapshot);
    const reply = await this.#thread.call({ ...request(!sent), delta } as Request);
    if (breaks !== this.#breaks) return;

    const provenance = provenanceOf(snapshot);
    const records = Object.entries(reply.records);
    const drafts = records.map(([name, record]) => [name, { ...record, ...provenance }]);
    latest.post(Object.fromEntries(drafts) as Drafts);
    const dropped = this.#posted.filter((name) => !(name in reply.records));
    latest.lapse(dropped, ['The quotes that these figures came from have gone.']);
    this.#posted = records.map(([name]) => name as RecordName);
    onFit({ ...reply, provenance });
  }

  /** The warm state may be the cause, so the next fit starts from scratch on a new thread. */
  #fail(error: unknown): void {
    if (this.#isStopped) return;
    this.#context.log.error({ err: error }, 'The surface fit failed');
    this.#context.latest.lapse(this.#posted, [`The last fit failed: ${String(error)}`]);
    this.#sent = undefined;
    this.#options.onFailure?.();
    void this.#thread.stop();
    setTimeout(() => this.request(), RETRY_MS).unref();
  }
}

import type { Snapshot } from '@vixd/market';
import type { RecordName } from '@vixd/records';
import { Lane, provenanceOf, Thread, type Drafts, type Provenance } from '@vixd/runtime';
import type { FitReply, FitRequest } from './fit-thread.ts';
import type { LaneContext } from './lane-context.ts';
import { deltaFrom } from './snapshot-delta.ts';

export type Fit = FitReply & { provenance: Provenance };

const RETRY_MS = 2000;

/** Fits both surfaces on a worker thread, always to the newest snapshot, and publishes them together. */
export class FitLane {
  readonly #context: LaneContext;
  readonly #onFit: (fit: Fit) => void;
  readonly #thread: Thread<FitRequest, FitReply>;
  readonly #lane: Lane;
  #posted: RecordName[] = [];
  #jointJson: string | undefined;
  #breaks = 0;
  /** What the thread holds. */
  #sent: { snapshot?: Snapshot; jointJson?: string } = {};

  constructor(context: LaneContext, onFit: (fit: Fit) => void) {
    this.#context = context;
    this.#onFit = onFit;
    this.#thread = new Thread('fit-thread.js', context.desk);
    this.#lane = new Lane({
      run: () => this.#run(),
      onError: (error) => this.#fail(error),
      intervalMs: context.timing.fitIntervalMs,
    });
  }

  request(): void {
    this.#lane.request();
  }

  /** Disowns the fit in flight: its snapshot is from before a break, however long ago that was. */
  restart(): void {
    this.#breaks += 1;
  }

  /** Sets the joint calibration that each later fit is compared with. */
  compareWith(jointJson: string): void {
    this.#jointJson = jointJson;
  }

  async stop(): Promise<void> {
    await this.#lane.stop();
    await this.#thread.stop();
  }

  async #run(): Promise<void> {
    const { follower, board, isLeading } = this.#context;
    const snapshot = isLeading() && follower.book.snapshot();
    if (!snapshot) return;
    const [sent, jointJson, breaks] = [this.#sent, this.#jointJson, this.#breaks];
    this.#sent = { snapshot, jointJson };
    const reply = await this.#thread.call({
      delta: deltaFrom(sent.snapshot, snapshot),
      jointJson: jointJson === sent.jointJson ? undefined : jointJson,
    });
    if (breaks !== this.#breaks) return;

    const provenance = provenanceOf(snapshot);
    const records = Object.entries(reply.records);
    const drafts = records.map(([name, record]) => [name, { ...record, ...provenance }]);
    board.post(Object.fromEntries(drafts) as Drafts);
    this.#posted = records.map(([name]) => name as RecordName);
    this.#onFit({ ...reply, provenance });
  }

  /** The warm state may be the cause, so the next fit starts from scratch on a new thread. */
  #fail(error: unknown): void {
    this.#context.log.error({ err: error }, 'The surface fit failed');
    this.#context.board.lapse(this.#posted, [`The last fit failed: ${String(error)}`]);
    this.#sent = {};
    void this.#thread.stop();
    setTimeout(() => this.request(), RETRY_MS).unref();
  }
}

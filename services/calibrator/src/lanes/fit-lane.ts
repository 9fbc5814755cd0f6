import type { Snapshot } from '@vixd/market';
import { provenanceOf, type Curve, type Provenance, type RecordName } from '@vixd/records';
import { Lane, Thread } from '@vixd/service';
import type { Drafts } from '@vixd/store';
import type { FitReply, FitRequest } from './fit-thread.ts';
import type { LaneContext } from './lane-context.ts';
import { deltaFrom } from './snapshot-delta.ts';

export type Fit = FitReply & { provenance: Provenance };

const RETRY_MS = 2000;

export interface FitLaneOptions {
  lastCurve: () => Curve | undefined;
  onFit: (fit: Fit) => void;
}

/** Fits the surfaces on a worker thread, always to the newest snapshot, and publishes them together. */
export class FitLane {
  readonly #context: LaneContext;
  readonly #options: FitLaneOptions;
  readonly #thread: Thread<FitRequest, FitReply>;
  readonly #lane: Lane;
  #posted: RecordName[] = [];
  #jointJson: string | undefined;
  #breaks = 0;
  /** What the thread holds. */
  #sent: { snapshot?: Snapshot; jointJson?: string } = {};

  constructor(context: LaneContext, options: FitLaneOptions) {
    this.#context = context;
    this.#options = options;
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
    const { follower, latest, isLeading } = this.#context;
    const snapshot = isLeading() && follower.cache.snapshot();
    if (!snapshot) return;
    const [sent, jointJson, breaks] = [this.#sent, this.#jointJson, this.#breaks];
    this.#sent = { snapshot, jointJson };
    const reply = await this.#thread.call({
      delta: deltaFrom(sent.snapshot, snapshot),
      curve: this.#options.lastCurve(),
      jointJson: jointJson === sent.jointJson ? undefined : jointJson,
    });
    if (breaks !== this.#breaks) return;

    const provenance = provenanceOf(snapshot);
    const records = Object.entries(reply.records);
    const drafts = records.map(([name, record]) => [name, { ...record, ...provenance }]);
    latest.post(Object.fromEntries(drafts) as Drafts);
    this.#posted = records.map(([name]) => name as RecordName);
    this.#options.onFit({ ...reply, provenance });
  }

  /** The warm state may be the cause, so the next fit starts from scratch on a new thread. */
  #fail(error: unknown): void {
    this.#context.log.error({ err: error }, 'The surface fit failed');
    this.#context.latest.lapse(this.#posted, [`The last fit failed: ${String(error)}`]);
    this.#sent = {};
    void this.#thread.stop();
    setTimeout(() => this.request(), RETRY_MS).unref();
  }
}

import type { DeskContext } from '@vixd/desk';
import {
  instrumentsOf,
  isModelDependent,
  needsJointModel,
  pathModelName,
  type Instrument,
  type MarketState,
  type ModelRisk,
  type PositionBook,
} from '@vixd/portfolio';
import type { Family, RecordSet } from '@vixd/records';
import { Lane, Thread } from '@vixd/service';

export interface ModelRiskRequest {
  instruments: Instrument[];
  records: RecordSet;
  state: MarketState;
}

/** A run takes some twenty calibrations, and a range moves far more slowly than its price. */
const INTERVAL_MS = 600_000;
const LIMIT_MS = 600_000;

/** Measures the model risk of what the books hold, on a thread of its own, and keeps the result. */
export class ModelRiskCycle {
  /** The joint models that spreads and barriers may be priced on. */
  readonly families: Family[];
  readonly #context: DeskContext;
  readonly #thread: Thread<ModelRiskRequest, ModelRisk>;
  readonly #lane: Lane;
  #newest: ModelRiskRequest | undefined;
  #asked = { subject: '', at: 0, time: 0 };
  #version: number | undefined;
  #done: { risk: ModelRisk; version: number | undefined } | undefined;
  #isStopped = false;

  constructor(context: DeskContext, onResult: () => void) {
    const { desk, log } = context;
    this.#context = context;
    this.families = (desk.joint.form ?? 'curve') === 'curve' ? ['slv', 'slv:curve'] : ['slv'];
    this.#thread = new Thread('risk-models.js', desk);
    this.#lane = new Lane({
      run: async () => {
        const [request, version] = [this.#newest, this.#version];
        this.#done = request && { risk: await this.#thread.call(request, LIMIT_MS), version };
        onResult();
      },
      onError: (error) => {
        this.#done = undefined;
        if (!this.#isStopped) log.error({ err: error }, 'The model range could not be measured');
      },
    });
  }

  /** Its shifts are from the prices of one form, and say nothing once the books have another. */
  get risk(): ModelRisk | undefined {
    return this.#done?.version === this.#version ? this.#done?.risk : undefined;
  }

  /** A new contract or a new model does not wait. The sample book is not worth the work. */
  offer(books: readonly PositionBook[], records: RecordSet, state: MarketState): void {
    const { desk, now } = this.#context;
    const held = books.filter(({ sample }) => !sample).flatMap((book) => instrumentsOf([book]));
    const instruments = [...new Set(held.filter((one) => isModelDependent(one, state)))];
    if (!desk.risk.modelRange || instruments.length === 0) return;
    const model = instruments.some(needsJointModel) ? records[pathModelName(records)]?.model : null;
    this.#version = model?.version;
    const subjects = [model?.version, model?.slabs.at(-1)?.front, state.surfaces.VIX !== undefined];
    const subject = [...subjects, ...instruments.map(({ id }) => id).sort()].join();
    const isDue = now() - this.#asked.at >= INTERVAL_MS && state.time !== this.#asked.time;
    if (subject === this.#asked.subject && !isDue) return;
    this.#asked = { subject, at: now(), time: state.time };
    this.#newest = { instruments, records, state };
    this.#lane.request();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([this.#lane.stop(), this.#thread.stop()]);
  }
}

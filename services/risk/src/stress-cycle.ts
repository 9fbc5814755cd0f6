import type { DeskConfig, DeskContext } from '@vixd/desk';
import {
  jointExpiries,
  type BookStress,
  type History,
  type PositionBook,
  type SlowFigures,
  type SlowInputs,
} from '@vixd/portfolio';
import { Lane, Thread } from '@vixd/service';
import type { HistorySource } from './growing-history.ts';

export interface StressSetup {
  desk: DeskConfig;
  history: History | undefined;
  source: HistorySource;
}

export interface StressResult {
  figures: SlowFigures;
  /** The history, if it has been read again since the last result. */
  grown: History | undefined;
}

export interface StressOptions {
  history: History | undefined;
  source: HistorySource;
  intervalMs: number;
  /** `seconds` is the time of a whole run, and is absent for the prices that come ahead of it. */
  onResult: (seconds?: number) => void;
}

/** A book too large for the interval still leaves the machine this much idle time per unit of work. */
const REST_RATIO = 2;
const LIMIT_MS = 600_000;

/** Runs the slower cycle on a thread of its own, and keeps the newest result. */
export class StressCycle {
  /** Why the figures are older than they should be. */
  fault: string | undefined;
  /** What the newest value at risk was taken over. */
  history: History | undefined;
  readonly #context: DeskContext;
  readonly #options: StressOptions;
  readonly #thread: Thread<SlowInputs, StressResult>;
  readonly #lane: Lane;
  #newest: SlowInputs | undefined;
  #started: SlowInputs | undefined;
  #done: { books: readonly PositionBook[]; figures: SlowFigures } | undefined;
  #dueAt = 0;
  #isStopped = false;

  constructor(context: DeskContext, options: StressOptions) {
    this.#context = context;
    this.#options = options;
    this.history = options.history;
    const setup: StressSetup = {
      desk: context.desk,
      history: options.history,
      source: options.source,
    };
    this.#thread = new Thread('risk-stress.js', setup);
    this.#lane = new Lane({
      run: () => this.#run(),
      onError: (error) => context.log.error({ err: error }, 'The slower cycle failed'),
    });
  }

  get figures(): SlowFigures | undefined {
    return this.#done?.figures;
  }

  /** Nothing is given for a book whose positions have changed since. */
  stressOf(book: PositionBook): BookStress | undefined {
    return this.#done?.figures.stress[this.#done.books.indexOf(book)];
  }

  /** Notes the newest inputs. New positions, or anything else that is `urgent`, do not wait. */
  offer(inputs: SlowInputs, urgent: boolean): void {
    const last = this.#started;
    const isSame = (one: SlowInputs | undefined): boolean =>
      one?.state === inputs.state && one.books === inputs.books && one.slv === inputs.slv;
    if (!urgent && isSame(this.#newest)) return;
    this.#newest = inputs;
    const isNew = inputs.books !== last?.books || inputs.opening !== last.opening;
    const hasNewModel = jointExpiries(inputs.slv).length !== jointExpiries(last?.slv).length;
    if (urgent || isNew || hasNewModel) this.#lane.request();
  }

  /** Starts a run if one is due and anything has changed. */
  tick(): void {
    const isWanted = this.#newest !== this.#started || this.fault !== undefined;
    if (isWanted && this.#context.now() >= this.#dueAt) this.#lane.request();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([this.#lane.stop(), this.#thread.stop()]);
  }

  async #call(inputs: SlowInputs): Promise<SlowFigures> {
    const { figures, grown } = await this.#thread.call(inputs, LIMIT_MS);
    this.history = grown ?? this.history;
    return figures;
  }

  async #run(): Promise<void> {
    const inputs = (this.#started = this.#newest);
    if (!inputs?.books.length) return;
    const { now, log } = this.#context;
    const startedAt = now();
    this.#dueAt = Infinity;
    try {
      if (inputs.books !== this.#done?.books) {
        const figures = await this.#call({ ...inputs, pricesOnly: true });
        if (this.#isStopped) return;
        this.#done = { books: inputs.books, figures };
        this.#options.onResult();
      }
      this.#done = { books: inputs.books, figures: await this.#call(inputs) };
      this.fault = undefined;
    } catch (error) {
      if (this.#isStopped) return;
      log.error({ err: error }, 'Scenarios and value at risk failed');
      this.fault = `Scenarios and value at risk are not being updated: ${(error as Error).message}`;
    }
    const elapsedMs = now() - startedAt;
    this.#dueAt = startedAt + Math.max(this.#options.intervalMs, (1 + REST_RATIO) * elapsedMs);
    this.#options.onResult(elapsedMs / 1000);
  }
}

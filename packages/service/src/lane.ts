import { setTimeout as sleep } from 'node:timers/promises';

export interface LaneOptions {
  /** Reads the newest state for itself. */
  run: () => Promise<void> | void;
  onError: (error: unknown) => void;
  /** The least time from the start of one run to the start of the next. */
  intervalMs?: number;
}

/** Keeps one run in flight. Requests that arrive meanwhile become a single further run. */
export class Lane {
  readonly #options: LaneOptions;
  readonly #stopping = new AbortController();
  #requested = false;
  #draining: Promise<void> | undefined;

  constructor(options: LaneOptions) {
    this.#options = options;
  }

  request(): void {
    this.#requested = true;
    this.#draining ??= this.#drain();
  }

  /** Resolves once no run is in flight or requested. */
  async idle(): Promise<void> {
    await this.#draining;
  }

  /** Waits for the run in flight, and starts no other. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.idle();
  }

  async #drain(): Promise<void> {
    const { run, onError, intervalMs = 0 } = this.#options;
    const { signal } = this.#stopping;
    // Lets the caller finish its own update first, and merges the requests that it makes.
    await Promise.resolve();
    while (this.#requested && !signal.aborted) {
      this.#requested = false;
      const pause = intervalMs > 0 && sleep(intervalMs, false, { signal }).catch(() => false);
      try {
        await run();
      } catch (error) {
        onError(error);
      }
      await pause;
    }
    this.#draining = undefined;
  }
}

import type { Logger, RunningService } from '@vixd/service';

/** A stop that hangs, as on a frozen server, must still end before a supervisor kills the process. */
const STOP_LIMIT_MS = 9000;
/** How much longer it waits for a service that would otherwise lose what it holds. */
const SAVE_LIMIT_MS = 60_000;

/** The services of one process. They stop in the reverse of the order in which they started. */
export class Lifecycle {
  /** Finishes even when the stop is given up. */
  mustSave: RunningService | undefined;
  readonly #log: Logger;
  readonly #services: [name: string, service: RunningService][] = [];
  readonly #signalled: Promise<string>;

  constructor(log: Logger) {
    this.#log = log;
    this.#signalled = new Promise((resolve) =>
      process.on('SIGINT', resolve).on('SIGTERM', resolve),
    );
  }

  add<Service extends RunningService>(name: string, service: Service): Service {
    this.#services.push([name, service]);
    return service;
  }

  problems(): string[] {
    return this.#services.flatMap(([name, service]) =>
      service.problems().map((problem) => `${name}: ${problem}`),
    );
  }

  /** Runs until a signal comes or `work` ends, and then stops whatever it started. */
  async run(work: () => Promise<unknown>): Promise<void> {
    try {
      const signalled = this.#signalled.then((signal) => this.#log.info({ signal }, 'Stopping'));
      await Promise.race([work(), signalled]);
    } finally {
      await this.#stop();
    }
  }

  async #stop(): Promise<void> {
    const giveUp = setTimeout(() => {
      this.#log.error({ waitingFor: this.#services.at(-1)?.[0] }, 'Gave up on a clean stop');
      if (!this.mustSave) process.exit(1);
      setTimeout(() => process.exit(1), SAVE_LIMIT_MS);
      const exit = (): never => process.exit(1);
      void this.mustSave.stop().then(exit, exit);
    }, STOP_LIMIT_MS);
    for (let last = this.#services.at(-1); last; last = this.#services.at(-1)) {
      const [service, running] = last;
      await running
        .stop()
        .catch((err: unknown) => this.#log.warn({ service, err }, 'Unclean stop'));
      this.#services.pop();
    }
    clearTimeout(giveUp);
    // A client library may still be retrying a dead server. Nothing of ours is left to wait for.
    setTimeout(() => process.exit(), 200).unref();
  }
}

/** For work that only a signal ends. */
export function untilStopped(): Promise<never> {
  return new Promise(() => undefined);
}

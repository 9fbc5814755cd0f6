import { parentPort, Worker, workerData } from 'node:worker_threads';
import { builtFile } from './built-file.ts';
import { lowerThreadPriority, NICENESS } from './priority.ts';

type Reply<Result> = { result: Result } | { error: Error };

const DEFAULT_LIMIT_MS = 60_000;

/**
 * One worker thread that answers one request at a time and keeps its state between them.
 * After a crash or a hang, the next request starts a fresh one.
 */
export class Thread<Request, Result> {
  readonly #entry: string;
  readonly #setup: unknown;
  #worker: Worker | undefined;

  /** `entry` is a file of dist/ that calls `answerRequests`, which hands it `setup`. */
  constructor(entry: string, setup?: unknown) {
    this.#entry = entry;
    this.#setup = setup;
  }

  call(request: Request, limitMs = DEFAULT_LIMIT_MS): Promise<Result> {
    const worker = (this.#worker ??= this.#start());
    return new Promise((resolve, reject) => {
      const settle = (reply: Reply<Result>): void => {
        clearTimeout(timer);
        worker.off('message', settle).off('error', fail).off('exit', onExit);
        if ('error' in reply) reject(reply.error);
        else resolve(reply.result);
      };
      const fail = (error: Error): void => {
        void this.stop();
        settle({ error });
      };
      const onExit = (): void => fail(new Error('its thread stopped'));
      const timer = setTimeout(() => fail(new Error(`no answer in ${limitMs / 1000} s`)), limitMs);
      worker.on('message', settle).on('error', fail).on('exit', onExit).postMessage(request);
    });
  }

  async stop(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  #start(): Worker {
    const worker = new Worker(builtFile(this.#entry), { workerData: this.#setup });
    const forget = (): void => {
      if (this.#worker === worker) this.#worker = undefined;
    };
    return worker.on('error', forget).on('exit', forget);
  }
}

/** The thread's side: `prepare` runs once and returns the function that answers each request. */
export function answerRequests<Setup, Request, Result>(
  prepare: (setup: Setup) => (request: Request) => Result | Promise<Result>,
  niceness: number = NICENESS.thread,
): void {
  lowerThreadPriority(niceness);
  const answer = prepare(workerData as Setup);
  const reply = async (request: Request): Promise<void> => {
    try {
      parentPort?.postMessage({ result: await answer(request) });
    } catch (error) {
      parentPort?.postMessage({ error });
    }
  };
  parentPort?.on('message', (request: Request) => void reply(request));
}

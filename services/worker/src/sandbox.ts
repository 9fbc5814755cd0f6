import { fork, type ChildProcess } from 'node:child_process';
import type { JobInputs } from '@vixd/calibration';
import type { DeskContext } from '@vixd/desk';
import { builtFile } from '@vixd/service';
import { TASK_QUEUES, type JobData, type JobName, type Task, type TaskQueue } from '@vixd/store';

/** The sandbox gets the worker's settings as they were validated, and reads no file of its own. */
interface Request<Queue, Data> extends Pick<DeskContext, 'settings' | 'desk'> {
  queue: Queue;
  data: Data;
  deadlineMs: number;
}

export type JobRequest = Request<JobName, JobInputs & JobData>;
export type TaskRequest = Request<TaskQueue, Task>;
export type SandboxRequest = JobRequest | TaskRequest;

export function isTask(request: SandboxRequest): request is TaskRequest {
  return TASK_QUEUES.some((queue) => queue === request.queue);
}

export interface SandboxReply {
  error?: string;
}

export class DeadlineError extends Error {}

/**
 * A process that runs one job at a time, and stays warm between them. After a crash or a hang, the
 * next job starts a fresh one. BullMQ's own sandboxes have no deadline, and miss the exit of one that
 * is still loading.
 */
export class Sandbox {
  #child: ChildProcess | undefined;

  /** The deadline covers loading too. */
  run(request: SandboxRequest): Promise<void> {
    const child = (this.#child ??= this.#start(request.queue));
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        clearTimeout(timer);
        child.off('message', onReply).off('error', fail).off('exit', onExit);
        if (error) reject(error);
        else resolve();
      };
      const fail = (error: Error): void => {
        this.stop();
        settle(error);
      };
      const onReply = ({ error }: SandboxReply): void =>
        settle(error === undefined ? undefined : new Error(error));
      const onExit = (code: number | null, signal: string | null): void => {
        // Ctrl-C ends one that is still loading, before it can ignore the signal. That is no fault.
        if (signal === 'SIGINT') return settle();
        fail(new Error(`its sandbox ${signal ? `was ended by ${signal}` : `exited with ${code}`}`));
      };
      const timer = setTimeout(() => fail(new DeadlineError()), request.deadlineMs);
      // A request that cannot be sent is followed by the exit, which says more.
      child.on('message', onReply).on('error', fail).on('exit', onExit);
      if (child.connected) child.send(request, () => undefined);
    });
  }

  /** Only SIGKILL ends a process that is stopped or spinning. */
  stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  /** The queue's name is there to show in a list of processes. */
  #start(queue: string): ChildProcess {
    const child = fork(builtFile('job-sandbox.js'), [queue], {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    child.stderr?.on('data', (text: Buffer) => process.stderr.write(text));
    const forget = (): void => {
      if (this.#child === child) this.#child = undefined;
    };
    return child.on('error', forget).on('exit', forget);
  }
}

import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';

/** Who gives way on a shared machine. Ingest, the ticks and VIX's smiles give way to nobody. */
export const NICENESS = { smiles: 0, reader: 5, thread: 5, slv: 10, 'slv-curve': 10, models: 19 };

/** Only Linux gives each thread a priority of its own. */
const IS_BY_THREAD = process.platform === 'linux';

/** Lowers the whole process, with the threads on which V8 compiles and collects. */
export function lowerProcessPriority(niceness: number): void {
  const threads = IS_BY_THREAD ? readdirSync('/proc/self/task').map(Number) : [process.pid];
  for (const id of threads) lower(id, niceness);
  if (IS_BY_THREAD && niceness >= constants.priority.PRIORITY_LOW) useIdleTimeOnly();
}

/** Lowers the calling thread below the one that started it, where the system can. */
export function lowerThreadPriority(niceness: number): void {
  if (IS_BY_THREAD) lower(0, niceness);
}

/**
 * Even the nicest process keeps its core for milliseconds after a tick has come. One of Linux's idle
 * class leaves at once. Node cannot ask for that, so without `chrt` the niceness has to do.
 */
function useIdleTimeOnly(): void {
  spawnSync('chrt', ['--idle', '--all-tasks', '--pid', '0', `${process.pid}`], { stdio: 'ignore' });
}

function lower(id: number, niceness: number): void {
  try {
    setPriority(id, Math.min(getPriority(id) + niceness, constants.priority.PRIORITY_LOW));
  } catch {
    // The thread has ended, or a sandbox forbids this. The work is the same at any priority.
  }
}

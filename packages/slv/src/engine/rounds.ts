// How threads share a round of blocks, through words of shared memory. Each takes blocks that
// nobody has claimed, so a round never waits for a thread that is starting or asleep.
import { ADDRESSES, BLOCKS, type Kernel } from './kernel.ts';

/** Words lie a cache line apart, so that threads do not contend for one. */
const LINE = 16;
const ROUND = ADDRESSES.control / 4;
const FINISHED = ROUND + LINE;
const CLAIMS = FINISHED + LINE;

/** Rounds come microseconds apart, and waking a sleeping thread takes longer than that. */
const SPINS = 20_000;
const LOST_THREAD_MS = 60_000;

/** One thread's place in the team. */
export interface ThreadState {
  kernel: Kernel;
  words: Int32Array;
  scratch: number;
  /** Starting from its own block each round keeps a thread's particles in its own cache. */
  firstBlock: number;
}

function takeBlocks({ kernel, words, scratch, firstBlock }: ThreadState, round: number): number {
  let taken = 0;
  for (let offset = 0; offset < BLOCKS; offset++) {
    const block = (firstBlock + offset) % BLOCKS;
    const last = (round - 1) | 0;
    if (Atomics.compareExchange(words, CLAIMS + block * LINE, last, round) !== last) continue;
    kernel.runBlock(ADDRESSES.job, block, scratch);
    taken++;
  }
  if (taken > 0) Atomics.add(words, FINISHED, taken);
  return taken;
}

/** Whether the word stopped being `value` in time. */
function awaitChange(words: Int32Array, index: number, value: number, timeoutMs: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) {
    if (Atomics.load(words, index) !== value) return true;
  }
  return Atomics.wait(words, index, value, timeoutMs) !== 'timed-out';
}

/** Lets the other threads start on the job that is in memory. */
export function openRound({ words }: ThreadState): void {
  Atomics.store(words, FINISHED, 0);
  Atomics.add(words, ROUND, 1);
  Atomics.notify(words, ROUND);
}

/** Joins in, and returns when every block is done, with the number that other threads took. */
export function finishRound(thread: ThreadState): number {
  const { words } = thread;
  const taken = takeBlocks(thread, Atomics.load(words, ROUND));
  for (let finished = taken; finished < BLOCKS; finished = Atomics.load(words, FINISHED)) {
    if (!awaitChange(words, FINISHED, finished, LOST_THREAD_MS)) {
      throw new Error('A particle thread stopped in the middle of a block.');
    }
  }
  return BLOCKS - taken;
}

export function followRounds(thread: ThreadState): never {
  for (;;) {
    const round = Atomics.load(thread.words, ROUND);
    if (takeBlocks(thread, round) > 0) Atomics.notify(thread.words, FINISHED);
    awaitChange(thread.words, ROUND, round, Infinity);
  }
}

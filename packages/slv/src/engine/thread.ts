import { workerData } from 'node:worker_threads';
import { instantiate } from './kernel.ts';
import { followRounds } from './rounds.ts';

export interface ThreadData {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  scratch: number;
  firstBlock: number;
}

const { module, memory, ...place } = workerData as ThreadData;
followRounds({
  kernel: instantiate(module, memory),
  words: new Int32Array(memory.buffer),
  ...place,
});

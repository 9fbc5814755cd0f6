import { loadKernel, type Kernel } from './kernel.ts';

/** The level's distribution at one time, as undiscounted calls, outside the kernel. */
export interface Distribution {
  forward: number;
  strikes: Float64Array;
  calls: Float64Array;
}

const NO_NODES = new Float64Array(0);

export function pointMass(forward: number): Distribution {
  return { forward, strikes: NO_NODES, calls: NO_NODES };
}

export function save(kernel: Kernel, forward: number): Distribution {
  const nodes = kernel.nodeCount();
  return { forward, strikes: kernel.strikes.slice(0, nodes), calls: kernel.calls.slice(0, nodes) };
}

/** The kernel, holding this distribution. */
export function restore({ forward, strikes, calls }: Distribution): Kernel {
  const kernel = loadKernel();
  kernel.strikes.set(strikes);
  kernel.calls.set(calls);
  kernel.setCurve(forward, strikes.length);
  return kernel;
}

import { kernelBytes } from '../generated/kernel.ts';

/** These match assembly/sizes.ts. */
export const MAX_NODES = 640;
export const MAX_STEPS = 64;
export const MAX_LEVELS = 256;
export const MAX_QUOTES = 4096;
export const MAX_KNOTS = 16;

/** In the order of their use on one interval. assembly/ documents each. */
interface KernelFunctions {
  setCurve(forward: number, nodes: number): void;
  regrid(mean: number, scale: number, width: number, down: number, up: number, nodes: number): void;
  beginSteps(levels: number): void;
  addStep(duration: number, implicitness: number, shift: number, scale: number): void;
  /** Either solve under `vols`, */
  march(): void;
  differentiate(): void;
  tangentAt(node: number, knot: number): number;
  /** or fit them. */
  clearQuotes(): void;
  addQuote(strike: number, low: number, high: number, unit: number, pull: number): void;
  setSmoothness(bend: number, tilt: number, level: number): void;
  setRestraint(limit: number, strength: number): void;
  fit(tolerance: number, firstDamping: number): number;
  /** Then read the result. */
  callAt(strike: number): number;
  openingCallAt(strike: number): number;
  nodeCount(): number;
  impliedDeviations(forward: number, count: number): void;
}

type ArrayName =
  'strikes' | 'calls' | 'levels' | 'vols' | 'usualVols' | 'smileStrikes' | 'smileValues';
type Exports = KernelFunctions &
  Record<ArrayName, WebAssembly.Global> & { memory: WebAssembly.Memory };

export type Kernel = KernelFunctions & Record<ArrayName, Float64Array>;

let instance: Kernel | undefined;

/** The thread's one kernel. It holds one distribution, so set that before each run of calls. */
export function loadKernel(): Kernel {
  if (instance) return instance;
  const compiled = new WebAssembly.Instance(new WebAssembly.Module(kernelBytes));
  const exports = compiled.exports as unknown as Exports;
  const view = (name: ArrayName, length: number): Float64Array =>
    new Float64Array(exports.memory.buffer, exports[name].value as number, length);
  instance = {
    ...exports,
    strikes: view('strikes', MAX_NODES),
    calls: view('calls', MAX_NODES),
    levels: view('levels', MAX_LEVELS),
    vols: view('vols', MAX_LEVELS),
    smileStrikes: view('smileStrikes', MAX_QUOTES),
    smileValues: view('smileValues', MAX_QUOTES),
    usualVols: view('usualVols', MAX_KNOTS),
  };
  return instance;
}

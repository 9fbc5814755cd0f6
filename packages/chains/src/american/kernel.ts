import { gaussLegendre } from '@vixd/numerics';
import { kernelBytes } from '../../generated/kernel.ts';

/** The premium of a put with a strike of 1 and a life of 1. `interest` is positive. */
type UnitPremium = (interest: number, payout: number, deviation: number, spot: number) => number;

interface Exports extends Record<'gaussNodes' | 'gaussWeights', WebAssembly.Global> {
  memory: WebAssembly.Memory;
  prepare(): void;
  unitPremium: UnitPremium;
}

/** These match assembly/quadrature.ts. */
const RULE_SIZES = [7, 12];

let loaded: UnitPremium | undefined;

/** The thread's one kernel, which keeps the exercise boundaries that it has solved. */
export function loadUnitPremium(): UnitPremium {
  if (loaded) return loaded;
  const compiled = new WebAssembly.Instance(new WebAssembly.Module(kernelBytes));
  const kernel = compiled.exports as unknown as Exports;
  const fill = ({ value }: WebAssembly.Global, numbers: number[]): void =>
    new Float64Array(kernel.memory.buffer, value as number).set(numbers);
  const rules = RULE_SIZES.map((size) => gaussLegendre(size));
  fill(
    kernel.gaussNodes,
    rules.flatMap(({ nodes }) => [...nodes]),
  );
  fill(
    kernel.gaussWeights,
    rules.flatMap(({ weights }) => [...weights]),
  );
  kernel.prepare();
  return (loaded = kernel.unitPremium);
}

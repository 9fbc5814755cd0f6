import { localVolAt, LocalVolSolver } from '@vixd/local-vol';
import { solveTridiagonal } from '@vixd/numerics';
import type { LocalVol } from '@vixd/records';
import { VIX_WINDOW } from '../vix-market.ts';

/** The logarithm of the index over its forward, from about -2.5 to 0.8 and closest at zero. */
const NODES = Float64Array.from({ length: 161 }, (_, node) => 0.03 * Math.sinh((node - 90) / 17.5));
const LONGEST_STEP = 0.5 / 365;

/**
 * A VIX future over the root of the mean of VIX², if SPX follows its local volatility. VIX is then
 * a function of the index. Any further randomness lowers the mean of a root, which is De Marco and
 * Henry-Labordère's bound as Gatheral gives it. It is strict only for a window of no length.
 */
export function localVolConvexity(surface: LocalVol): (t: number) => number {
  const solver = new LocalVolSolver(surface, { resolution: 'fit' });
  const shares = [...NODES].map(Math.exp);
  return (t) => {
    const variances = windowVariances(surface, (at) => solver.forwardAt(at), t);
    const forward = solver.forwardAt(t);
    const strikes = shares.map((share) => share * forward);
    const calls = solver.calls(t, strikes);
    let [mean, meanRoot, beyond] = [0, 0, 1];
    variances.forEach((variance, i) => {
      const isLast = i === strikes.length - 1;
      const further = isLast ? 0 : (calls[i] - calls[i + 1]) / (strikes[i + 1] - strikes[i]);
      mean += (beyond - further) * variance;
      meanRoot += (beyond - further) * Math.sqrt(variance);
      beyond = further;
    });
    return meanRoot / Math.sqrt(mean);
  };
}

/** The variance expected over the 30 days after `t`, from each node: a backward equation. */
function windowVariances(
  { slabs }: LocalVol,
  forwardAt: (t: number) => number,
  t: number,
): Float64Array {
  const ends = slabs.map(({ to }) => to).filter((to) => to > t && to < t + VIX_WINDOW);
  const edges = [t, ...ends, t + VIX_WINDOW];
  const shares = NODES.map(Math.exp);
  let values: Float64Array = new Float64Array(NODES.length);
  for (let edge = edges.length - 1; edge > 0; edge--) {
    const [from, to] = [edges[edge - 1], edges[edge]];
    const slab = slabs.find((one) => one.to > from) ?? slabs[slabs.length - 1];
    const steps = Math.ceil((to - from) / LONGEST_STEP);
    const forward = forwardAt((from + to) / 2);
    const added = shares.map(
      (share) => (localVolAt(slab, share * forward) ** 2 * (to - from)) / steps,
    );
    // Half the variance times the second derivative in the index, which is nothing at either end.
    const pull = (side: number): Float64Array =>
      shares.map((share, i) => {
        if (i === 0 || i === shares.length - 1) return 0;
        const span = (shares[i + 1] - shares[i - 1]) * Math.abs(shares[i + side] - share);
        return (-added[i] * share * share) / span;
      });
    const [lower, upper] = [pull(-1), pull(1)];
    const diagonal = lower.map((below, i) => 1 - below - upper[i]);
    for (let step = 0; step < steps; step++) {
      const sums = values.map((value, i) => value + added[i] / VIX_WINDOW);
      values = solveTridiagonal({ lower, diagonal, upper }, sums);
    }
  }
  return values;
}

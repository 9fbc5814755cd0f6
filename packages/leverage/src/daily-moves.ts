import { localVolAt } from '@vixd/local-vol';
import type { Slab } from '@vixd/records';
import type { IndexGrid, Transition } from './index-grid.ts';

/** The index's local volatility, as VXX's surface gives it. Times are years from that fit. */
export interface IndexDynamics {
  slabs: readonly Slab[];
  /** The price of VXX that the index's level 1 stands for at `t`. */
  forwardAt(t: number): number;
}

/** Days whose variances are this close at every level share the transition of their mean. */
const ALIKE = 0.1;
/** A slab's variances are worked out again when the forward has drifted by this share. */
const FORWARD_DRIFT = 0.001;

/** The index's move over each period between `times`. Their variance is exact at the last time. */
export function dailyMoves(
  dynamics: IndexDynamics,
  grid: IndexGrid,
  times: readonly number[],
): Transition[] {
  const groups: Float64Array[][] = [];
  const places = variancesBetween(dynamics, grid, times).map((day) => {
    const place = groups.findLastIndex(([founder]) =>
      founder.every((variance, i) => Math.abs(day[i] - variance) <= ALIKE * variance),
    );
    if (place < 0) return groups.push([day]) - 1;
    groups[place].push(day);
    return place;
  });
  const transitions = groups.map((days) =>
    grid.transition(
      days[0].map((_, i) => days.reduce((sum, day) => sum + day[i], 0) / days.length),
    ),
  );
  return places.map((place) => transitions[place]);
}

function variancesBetween(
  dynamics: IndexDynamics,
  { levels }: IndexGrid,
  times: readonly number[],
): Float64Array[] {
  const { slabs } = dynamics;
  let known: { slab: Slab; forward: number; rates: Float64Array } | undefined;
  return times.slice(1).map((end, period) => {
    const variances = new Float64Array(levels.length);
    for (let from = times[period]; from < end;) {
      const ahead = slabs.find((slab) => slab.to > from);
      const [slab, to] = [ahead ?? slabs[slabs.length - 1], Math.min(ahead?.to ?? end, end)];
      const forward = dynamics.forwardAt((from + to) / 2);
      if (known?.slab !== slab || Math.abs(forward / known.forward - 1) > FORWARD_DRIFT) {
        known = { slab, forward, rates: varianceRates(slab, forward, levels) };
      }
      for (let i = 0; i < levels.length; i++) variances[i] += known.rates[i] * (to - from);
      from = to;
    }
    return variances;
  });
}

/** A slab can bend between two levels, and the harmonic mean is what a diffusion feels of that. */
function varianceRates(slab: Slab, forward: number, levels: Float64Array): Float64Array {
  const slowness = (level: number): number => 1 / localVolAt(slab, forward * level) ** 2;
  return levels.map((level, i) => {
    if (i === 0 || i === levels.length - 1) return 0;
    const [below, above] = [(levels[i - 1] + level) / 2, (level + levels[i + 1]) / 2];
    return 3 / (slowness(below) + slowness(level) + slowness(above));
  });
}

import { localVolAt } from '@vixd/local-vol';
import { dailyMoves, type IndexDynamics } from './daily-moves.ts';
import { IndexGrid } from './index-grid.ts';
import { Outcomes } from './outcomes.ts';
import { ProductMoments } from './product-moments.ts';

/** The days ahead, on the time scale of the index's slabs. */
export interface ResetSchedule {
  /** Now, and then each close. */
  times: readonly number[];
  /** For each product, its leverage over each period between those times. */
  leverages: readonly (readonly number[])[];
  /** The rising places in `times` at which options settle. */
  expiries: readonly number[];
}

/** A product at one expiry. `rough` has two values at each level, to measure the error of three. */
export interface ExpiryOutcomes {
  fine: Outcomes;
  rough: Outcomes;
}

/** One grid serves the expiries whose deviations lie within this factor of each other. */
const GRID_SPAN = 4;
const LEAST_DEVIATION = 1e-4;

/** Each product's outcomes, by expiry and then by product. */
export function resetOutcomes(
  dynamics: IndexDynamics,
  schedule: ResetSchedule,
): ExpiryOutcomes[][] {
  const { times, expiries } = schedule;
  const deviations = expiries.map((place) => deviationOver(dynamics, times[0], times[place]));
  const outcomes: ExpiryOutcomes[][] = [];
  while (outcomes.length < expiries.length) {
    const first = outcomes.length;
    const last = deviations.findLastIndex((one) => one <= GRID_SPAN * deviations[first]);
    const grid = new IndexGrid(deviations[first], deviations[last]);
    const served = { ...schedule, expiries: expiries.slice(first, last + 1) };
    outcomes.push(...outcomesOn(grid, dynamics, served));
  }
  return outcomes;
}

function outcomesOn(
  grid: IndexGrid,
  dynamics: IndexDynamics,
  { times, leverages, expiries }: ResetSchedule,
): ExpiryOutcomes[][] {
  const products = leverages.map(() => new ProductMoments(grid));
  return expiries.map((end, position) => {
    const start = expiries[position - 1] ?? 0;
    const moves = dailyMoves(dynamics, grid, times.slice(start, end + 1));
    return products.map((moments, product) => {
      moves.forEach((move, day) => moments.advance(move, leverages[product][start + day]));
      const leverage = leverages[product][end - 1];
      return {
        fine: new Outcomes(grid, moments, leverage, 3),
        rough: new Outcomes(grid, moments, leverage, 2),
      };
    });
  });
}

/** Of the log index, had it the local volatility at its forward throughout. */
function deviationOver(dynamics: IndexDynamics, from: number, to: number): number {
  const { slabs } = dynamics;
  const variance = slabs.reduce((sum, slab, i) => {
    const start = Math.max(slabs[i - 1]?.to ?? 0, from);
    const end = i === slabs.length - 1 ? to : Math.min(slab.to, to);
    return end > start
      ? sum + localVolAt(slab, dynamics.forwardAt(start)) ** 2 * (end - start)
      : sum;
  }, 0);
  return Math.max(Math.sqrt(variance), LEAST_DEVIATION);
}

import type { JointChecks, JointSlice } from '@vixd/records';

/** Hundreds of prices are checked at once, with errors estimated from 32 blocks. */
export const MOST_ERRORS = 5;

/** Prices are no more exact than this, in points, even where no path gives them an error. */
const LEAST_ERROR = 1e-4;

export function checksOf(
  slices: readonly JointSlice[],
  halved?: readonly JointSlice[],
): JointChecks {
  const gaps = slices.map(
    ({ simulatedForward, forward, forwardError }) =>
      Math.abs(simulatedForward - forward) / Math.max(forwardError, LEAST_ERROR),
  );
  return { martingale: Math.max(...gaps), halvedStep: halved ? compare(slices, halved) : null };
}

function compare(
  slices: readonly JointSlice[],
  halved: readonly JointSlice[],
): JointChecks['halvedStep'] {
  const changes = slices.flatMap(({ quotes }, index) =>
    quotes.flatMap((quote, at) => {
      if (!quote.fitted) return [];
      const other = halved[index].quotes[at];
      const change = Math.abs(other.model - quote.model);
      const error = Math.hypot(quote.standardError, other.standardError, LEAST_ERROR);
      return {
        errors: change / error,
        ofSpread: (change - MOST_ERRORS * error) / Math.max(quote.ask - quote.bid, 0.01),
      };
    }),
  );
  return {
    typical: Math.sqrt(changes.reduce((sum, { errors }) => sum + errors ** 2, 0) / changes.length),
    worst: changes.reduce((worst, { errors }) => Math.max(worst, errors), 0),
    unexplained: changes.reduce((worst, { ofSpread }) => Math.max(worst, ofSpread), 0),
  };
}

import type { JointChecks, JointSlice } from '@vixd/records';

/** Hundreds of prices are checked at once, with errors estimated from 32 blocks. */
const MOST_ERRORS = 5;

/** An excess over the noise below this share of the spread does not matter, however sure it is. */
const NEGLIGIBLE_SHARE = 0.1;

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

export function failedChecks({ martingale, halvedStep }: JointChecks): string[] {
  const reasons: string[] = [];
  if (martingale > MOST_ERRORS) {
    reasons.push(
      `A simulated forward is ${martingale.toFixed(1)} standard errors from the market's, so ` +
        'prices that depend on the far upper tail are unreliable. Raise joint.paths.',
    );
  }
  if (halvedStep && halvedStep.unexplained > NEGLIGIBLE_SHARE) {
    reasons.push(
      `Halving the time step moves a price by ${halvedStep.worst.toFixed(1)} standard errors. ` +
        'Raise joint.stepRefinement.',
    );
  }
  return reasons;
}

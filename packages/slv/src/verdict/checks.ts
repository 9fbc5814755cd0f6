import type { JointChecks, JointSlice } from '@vixd/records';

/** Hundreds of prices are checked at once, with errors estimated from 32 blocks. */
export const MOST_ERRORS = 5;

/** Prices are no more exact than this, in points, even where no path gives them an error. */
const LEAST_ERROR = 1e-4;

/** An excess over the noise below this share of the spread does not matter, however sure it is. */
export const NEGLIGIBLE_SHARE = 0.1;

/** What fails with all the paths shows, with half of them, as about four errors. */
const SUSPECT_ERRORS = 3;

type StepCheck = NonNullable<JointChecks['halvedStep']>;

export function martingaleGap(slices: readonly JointSlice[]): number {
  const gaps = slices.map(
    ({ simulatedForward, forward, forwardError }) =>
      Math.abs(simulatedForward - forward) / Math.max(forwardError, LEAST_ERROR),
  );
  return Math.max(...gaps);
}

/** `halved` prices with twice the steps, on a share of the paths. Only a suspicion takes them all. */
export function checkSteps(
  slices: readonly JointSlice[],
  halved: (share: number) => readonly JointSlice[],
): StepCheck {
  const first = halved(1 / 2);
  const isSuspect = compare(slices, first, SUSPECT_ERRORS).unexplained > NEGLIGIBLE_SHARE;
  return compare(slices, isSuspect ? halved(1) : first, MOST_ERRORS);
}

function compare(
  slices: readonly JointSlice[],
  halved: readonly JointSlice[],
  allowedErrors: number,
): StepCheck {
  const changes = slices.flatMap(({ quotes }, index) =>
    quotes.flatMap((quote, at) => {
      if (!quote.fitted) return [];
      const other = halved[index].quotes[at];
      const change = Math.abs(other.model - quote.model);
      const error = Math.hypot(quote.standardError, other.standardError, LEAST_ERROR);
      return {
        errors: change / error,
        ofSpread: (change - allowedErrors * error) / Math.max(quote.ask - quote.bid, 0.01),
      };
    }),
  );
  return {
    typical: Math.sqrt(changes.reduce((sum, { errors }) => sum + errors ** 2, 0) / changes.length),
    worst: changes.reduce((worst, { errors }) => Math.max(worst, errors), 0),
    unexplained: changes.reduce((worst, { ofSpread }) => Math.max(worst, ofSpread), 0),
  };
}

import {
  isInside,
  verdictOf,
  type Conflict,
  type Coupling,
  type JointChecks,
  type JointModel,
  type JointSlice,
  type Slv,
  type Verdict,
} from '@vixd/records';
import { MOST_ERRORS, NEGLIGIBLE_SHARE } from './checks.ts';

/** The share of a market's fitted quotes that must be inside bid-ask. */
const LEAST_INSIDE = 0.85;

/** A scale beyond this, or under its inverse, is far from one. */
const FAR_SCALE = 1.4;

/** A table that is cut off at its bound in this share of the steps shapes the model. */
const OFTEN_CLIPPED = 0.1;

type Findings = Pick<Slv, 'VIX' | 'VXX' | 'conflicts' | 'couplings'> & { checks: JointChecks };

interface Circumstances {
  /** The name of the parameter that sets the term structure. */
  assumed: string;
  variance: JointModel['variance'];
  threadError: string | undefined;
}

/** The record's status, with its reasons and notes in words. */
export function judge(
  findings: Findings,
  { assumed, variance, threadError }: Circumstances,
): Verdict {
  const { VIX, VXX, conflicts, checks } = findings;
  const misses =
    conflicts.length > 0
      ? conflicts.map(describeConflict)
      : [...poorFit('VIX', VIX.slices), ...poorFit('VXX', VXX.slices)];
  const notes = [
    ...notesOn(VXX.slices, threadError, assumed),
    ...farScales(findings),
    ...oftenClipped(findings),
  ];
  return verdictOf([...misses, ...failedChecks(checks), ...unsimulable(variance)], notes);
}

/** Beyond this bound the step cuts the variance off at zero, which raises its mean. */
function unsimulable({ speed, level, volOfVol }: JointModel['variance']): string[] {
  const largest = 2 * Math.sqrt(speed * level);
  if (volOfVol <= largest) return [];
  return [
    `A vol-of-vol of ${volOfVol} is over ${largest.toFixed(2)}, twice the root of the variance's ` +
      'speed times its level, so the simulated variance is not the one that the model states.',
  ];
}

function oftenClipped({ couplings }: Findings): string[] {
  const often = couplings.filter(({ clipped }) => clipped > OFTEN_CLIPPED);
  if (often.length === 0) return [];
  const most = Math.max(...often.map(({ clipped }) => clipped));
  return [
    `The fit rests on a bound of its local correlation or scale for ${often.length} of ` +
      `${couplings.length} VXX expiries, in up to ${(100 * most).toFixed(0)}% of the steps.`,
  ];
}

function farScales({ couplings }: Findings): string[] {
  const distance = ({ scale }: Coupling): number => Math.abs(Math.log(scale));
  const far = couplings.filter((coupling) => distance(coupling) > Math.log(FAR_SCALE));
  const furthest = far.toSorted((a, b) => distance(a) - distance(b)).at(-1);
  if (!furthest) return [];
  return [
    `The fit rests on scales far from 1 for ${far.length} of ${couplings.length} VXX expiries, and ` +
      `${furthest.scale.toFixed(2)} up to ${furthest.expiry}. The two markets then agree only by ` +
      "shifting the futures' variance in time, which spreads and barriers depend on.",
  ];
}

function describeConflict({
  symbol,
  expiry,
  quotes,
  missed,
  volPoints,
  against,
}: Conflict): string {
  const side = volPoints > 0 ? 'cheap' : 'rich';
  const other = symbol === 'VIX' ? 'VXX' : 'VIX';
  const cause =
    against.length > 0
      ? `against ${other} options expiring ${against.join(', ')}`
      : 'against the joint model';
  return (
    `${symbol} ${expiry} options look ${side} ${cause}: the joint model misses ${missed} of ` +
    `${quotes} quotes, by ${Math.abs(volPoints).toFixed(1)} vol points on average.`
  );
}

function failedChecks({ martingale, halvedStep }: JointChecks): string[] {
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

/** A poor fit with no conflict to explain it: too few paths, or quotes that no smile can fit. */
function poorFit(symbol: string, slices: readonly JointSlice[]): string[] {
  const quotes = slices.flatMap((slice) => slice.quotes.filter(({ fitted }) => fitted));
  const inside = quotes.filter(isInside).length;
  if (inside >= LEAST_INSIDE * quotes.length) return [];
  return [
    `The joint model has only ${inside} of ${quotes.length} ${symbol} quotes inside bid-ask. ` +
      `If the ${symbol} smiles do better, raise joint.paths.`,
  ];
}

function notesOn(
  etpSlices: JointSlice[],
  threadError: string | undefined,
  assumed: string,
): string[] {
  const notes: string[] = [];
  const extrapolated = etpSlices.find((slice) => slice.extrapolated);
  if (etpSlices.length === 0) {
    notes.push(
      `No VXX options are fitted, so VXX's volatility follows from an assumed ${assumed}.`,
    );
  }
  if (extrapolated) {
    notes.push(
      `By ${extrapolated.expiry} VXX holds a future with no fitted VIX options, which takes the nearest month's volatility.`,
    );
  }
  if (threadError)
    notes.push(`A particle thread could not start, so the fit took longer: ${threadError}`);
  return notes;
}

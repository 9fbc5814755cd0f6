import type { JointModel } from '@vixd/records';
import type { Target } from '../market/targets.ts';
import { bandLoss } from './band-loss.ts';
import { correctionFor, type Correction } from './correction.ts';
import type { Pass } from './particle-pass.ts';
import { bandPrices, type Update } from './update.ts';

/** Passes end when no price outside its inner band can come this many margins nearer. */
const TOLERANCE = 0.4;
const MOST_PASSES = 8;

/** How one form of the model runs a pass, and learns from it. */
export interface Method {
  targets: readonly Target[];
  pass(corrections: Correction[], paths: number): Pass;
  improve(pass: Pass): Update;
  /** Writes a small last update straight into a pass's tables, if the form allows that. */
  finish?(pass: Pass, corrections: Correction[]): Pass;
}

export interface Calibration {
  best: Pass;
  passes: number;
}

interface Schedule {
  /** The share of the paths in a pass, given how many went before and the last one's gain. */
  share: (done: number, gain: number) => number;
  /** A pass with a smaller share is too rough to end on. */
  leastShare: number;
  /** A gain below this needs no further pass to carry it out. */
  lastUpdateLimit: number;
}

/**
 * An update leaves about a quarter of the error, and few paths will do while that is far above
 * their noise. A market in conflict may never get there, so only three passes can be small.
 */
function coldShare(done: number, gain: number): number {
  if (done < 2 && gain > 16) return 1 / 4;
  return done < 2 || (done < 3 && gain > 4) ? 1 / 2 : 1;
}

/** A warm start must follow the market. */
const SCHEDULES = {
  cold: { share: coldShare, leastShare: 1, lastUpdateLimit: 1.2 },
  warm: { share: (done) => (done === 0 ? 1 / 2 : 1), leastShare: 1 / 2, lastUpdateLimit: 2.5 },
  resumed: { share: () => 1, leastShare: 1, lastUpdateLimit: 0.8 },
} satisfies Record<string, Schedule>;

export interface Start {
  schedule: keyof typeof SCHEDULES;
  from?: Pick<JointModel, 'corrections'>;
}

/** Alternates particle passes, all with the same seed, and updates of the corrections. */
export function runPasses(method: Method, paths: number, { schedule, from }: Start): Calibration {
  const { share: shareAfter, leastShare, lastUpdateLimit }: Schedule = SCHEDULES[schedule];
  let corrections = method.targets.map((target) => {
    const start = from?.corrections.find(
      ({ symbol, expiry }) => symbol === target.symbol && expiry === target.slice.expiry,
    );
    return correctionFor(target, start);
  });
  let best: { pass: Pass; loss: number } | undefined;
  let gain = Infinity;
  for (let passes = 1; ; passes++) {
    const share = shareAfter(passes - 1, gain);
    const pass = method.pass(corrections, paths * share);
    const update = method.improve(pass);
    ({ corrections, gain } = update);
    if (share < leastShare) continue;
    if (method.finish && gain < lastUpdateLimit) {
      return { best: method.finish(pass, corrections), passes };
    }
    const loss = lossOf(method.targets, pass);
    if (best === undefined || loss < best.loss) best = { pass, loss };
    if (gain < TOLERANCE || passes === MOST_PASSES) return { best: best.pass, passes };
  }
}

export function lossOf(targets: readonly Target[], pass: Pass): number {
  return targets.reduce(
    (sum, target, index) => sum + bandLoss(target.bands, bandPrices(target, pass, index)),
    0,
  );
}

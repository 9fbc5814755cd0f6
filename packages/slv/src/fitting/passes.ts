import type { JointModel } from '@vixd/records';
import type { Target } from '../market/targets.ts';
import { bandLoss } from './band-loss.ts';
import { correctionFor } from './correction.ts';
import { particlePass, type Pass } from './particle-pass.ts';
import { retouch } from './retouch.ts';
import type { Setup } from './setup.ts';
import { bandPrices, improve } from './update.ts';

/** Passes end when no price outside its inner band can come this many margins nearer. */
const TOLERANCE = 0.4;
const MOST_PASSES = 8;

export interface Calibration {
  best: Pass;
  passes: number;
}

interface Schedule {
  /** The shares of the paths in the first passes. Later passes take them all. */
  opening: number[];
  /** How many of those are too rough to end on. */
  roughPasses: number;
  /** A gain below this needs no further pass to carry it out. */
  retouchLimit: number;
}

/** From scratch the error starts far above the noise. A warm start must follow the market. */
const SCHEDULES = {
  cold: { opening: [1 / 4, 1 / 2], roughPasses: 2, retouchLimit: 0.8 },
  warm: { opening: [1 / 2], roughPasses: 0, retouchLimit: 2.5 },
  resumed: { opening: [], roughPasses: 0, retouchLimit: 0.8 },
} satisfies Record<string, Schedule>;

export interface Start {
  schedule: keyof typeof SCHEDULES;
  from?: JointModel;
}

/** Alternates particle passes, all with the same seed, and updates of the corrections. */
export function runPasses(setup: Setup, paths: number, { schedule, from }: Start): Calibration {
  const { opening, roughPasses, retouchLimit }: Schedule = SCHEDULES[schedule];
  let corrections = setup.market.targets.map((target) => {
    const start = from?.corrections.find(
      ({ symbol, expiry }) => symbol === target.symbol && expiry === target.slice.expiry,
    );
    return correctionFor(target, start);
  });
  let best: { pass: Pass; loss: number } | undefined;
  for (let passes = 1; ; passes++) {
    const pass = particlePass(setup, corrections, paths * (opening[passes - 1] ?? 1));
    const update = improve(setup, pass);
    ({ corrections } = update);
    if (passes <= roughPasses) continue;
    if (setup.form.isScaled && update.gain < retouchLimit) {
      return { best: retouch(setup, pass, corrections), passes };
    }
    const loss = lossOf(setup.market.targets, pass);
    if (best === undefined || loss < best.loss) best = { pass, loss };
    if (update.gain < TOLERANCE || passes === MOST_PASSES) return { best: best.pass, passes };
  }
}

export function lossOf(targets: readonly Target[], pass: Pass): number {
  return targets.reduce(
    (sum, target, index) => sum + bandLoss(target.bands, bandPrices(target, pass, index)),
    0,
  );
}

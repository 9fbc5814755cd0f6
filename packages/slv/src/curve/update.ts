import { ETP, middleOf, type Interval, type Stage } from '../engine/dynamics.ts';
import { CENTRE, tabulate } from '../engine/levels.ts';
import { correctionAt, type Correction } from '../fitting/correction.ts';
import { FORMS, stored } from '../fitting/forms.ts';
import type { Pass } from '../fitting/particle-pass.ts';
import { carry, type LeveredLeg } from '../fitting/smile-fit.ts';
import { improveChain, refit, type Update } from '../fitting/update.ts';
import { ownerOf } from '../market/joint-market.ts';
import { CALLS_AT_START, type Leg } from '../pricing/forward-equation.ts';
import { curveStage, termFactor, type CurveLaw } from './model.ts';
import { BACK_SHARE, lawOf, type CurveSetup } from './setup.ts';
import { levelOf } from './swarm.ts';

const FEEDBACK = FORMS.scaled.feedback;

/**
 * A month starts with all its own skew, and the scale adds VXX's. Its correction must take that out
 * again, so a slope in it is to be expected. Resisting one leaves far calls at the edge of bid-ask.
 */
const SMOOTHING = { slope: 0.2, bend: 2 };

/** A back month's variance changes slowly, so its Jacobian takes this many slabs as one. */
const JOINED = 4;

/** The law that a pass's stages were made from, with these corrections. */
export function lawAfter(setup: CurveSetup, { stages }: Pass, corrections: Correction[]): CurveLaw {
  return lawOf(setup, corrections, stages[0].byRank ?? setup.correlations);
}

/** Of the basket's volatility. */
function frontShare({ market, volDecay }: CurveSetup, interval: Interval): number {
  const [front, second] = [interval.frontWeight, 1 - interval.frontWeight].map((weight, rank) => {
    const { forward, t } = market.futures[interval.front + rank];
    return weight * forward * termFactor(volDecay, t - middleOf(interval));
  });
  return front / (front + second);
}

/**
 * What newer corrections will do to a pass's scale, which every future shares. The levels move
 * nearly together, so one level stands for another that is as many deviations from the money.
 */
class Changes {
  readonly #setup: CurveSetup;
  readonly #from: Correction[];
  /** By underlying and then by slab: of its logarithm, at the slab's end. */
  readonly #deviations: number[][];

  constructor(setup: CurveSetup, pass: Pass) {
    this.#setup = setup;
    this.#from = pass.corrections;
    this.#deviations = pass.legs.map((legs) => {
      let variance = 0;
      return legs.map((leg) => Math.sqrt((variance += leg.duration * leg.variances[CENTRE])));
    });
  }

  /** The change of the scale's logarithm in a slab, by the level of `underlying`. */
  ofScale(to: Correction[], index: number, underlying: number): Float64Array | undefined {
    const { market, slabs } = this.#setup;
    const slab = slabs[index];
    const [etp, front] = [ownerOf(market, 'VXX', slab), ownerOf(market, 'VIX', slab)];
    if (etp < 0) return undefined;
    const change = (owner: number): ((level: number) => number) => {
      const { levels, values } = to[owner];
      const difference = { levels, values: values.map((v, k) => v - this.#from[owner].values[k]) };
      const power =
        this.#deviations[market.targets[owner].underlying][index] /
        this.#deviations[underlying][index];
      return (level) => correctionAt(difference, level ** power);
    };
    const ofEtp = change(etp);
    if (front < 0) return tabulate(ofEtp);
    const ofFront = change(front);
    const { lever, pinned } = leversOf(slab, 0);
    const [share, atTheMoney] = [FEEDBACK * frontShare(this.#setup, slab), pinned * ofFront(1)];
    return tabulate((level) => ofEtp(level) - share * (lever * ofFront(level) - atTheMoney));
  }
}

/** How a future of this rank takes a change in its correction, as `lawOf` and `curveStage` have it. */
function leversOf({ frontWeight }: Interval, rank: number): { lever: number; pinned: number } {
  const power = rank === 0 ? 1 - frontWeight : 0;
  const pinned = (1 - power) * BACK_SHARE;
  return { lever: power + pinned, pinned };
}

/** Updates VXX's expiries and then each future, allowing for what the earlier updates do to it. */
export function improve(setup: CurveSetup, pass: Pass): Update {
  const { market, slabs } = setup;
  const update = { corrections: [...pass.corrections], gain: 0 };
  const changes = new Changes(setup, pass);
  improveChain(setup, pass, update, { underlying: ETP, legs: pass.legs[ETP] });
  market.targets.forEach(({ symbol, underlying }, index) => {
    if (symbol !== 'VIX') return;
    const future = underlying - levelOf(0);
    const runs = runsOf(slabs.slice(0, pass.legs[underlying].length), future);
    const measured = runs.map(({ first, end }) => joined(pass.legs[underlying].slice(first, end)));
    const legs = runs.map(({ first, end }, run) => {
      const middle = (first + end - 1) >> 1;
      const shifts = changes.ofScale(update.corrections, middle, underlying);
      return levered(setup, measured[run], { slab: slabs[middle], future, shifts });
    });
    const [start, smoothing] = [CALLS_AT_START, SMOOTHING];
    refit(setup, pass, update, { index, start, legs, smoothing, measured: carry(start, measured) });
  });
  return update;
}

/** A future's leg after the scale's `shifts`, if VXX options set the scale then. */
function levered(
  setup: CurveSetup,
  leg: Leg,
  { slab, future, shifts }: { slab: Interval; future: number; shifts: Float64Array | undefined },
): LeveredLeg {
  const rank = future - slab.front;
  const { lever, pinned } = leversOf(slab, rank);
  if (!shifts) return { ...leg, lever, pinned };
  const share = frontShare(setup, slab);
  const left = 1 - FEEDBACK * ([share, 1 - share].at(rank) ?? 0);
  const variances = leg.variances.map((variance, node) => variance * Math.exp(2 * shifts[node]));
  return { ...leg, variances, lever: left * lever, pinned: left * pinned };
}

/** A future's slabs in runs that count as one leg. While it is the front, each stands alone. */
function runsOf(slabs: readonly Interval[], future: number): { first: number; end: number }[] {
  const runs: { first: number; end: number }[] = [];
  slabs.forEach(({ front }, index) => {
    const run = runs.at(-1);
    const longest = front === future ? 1 : JOINED;
    if (run && slabs[run.first].front === front && index - run.first < longest) run.end++;
    else runs.push({ first: index, end: index + 1 });
  });
  return runs;
}

function joined(legs: Leg[]): Leg {
  const duration = legs.reduce((sum, leg) => sum + leg.duration, 0);
  const variances = tabulate((_, node) =>
    legs.reduce((sum, leg) => sum + (leg.duration / duration) * leg.variances[node], 0),
  );
  return { duration, speed: 0, variances };
}

/** Writes a small last update straight into a pass's tables. */
export function finish(setup: CurveSetup, pass: Pass, corrections: Correction[]): Pass {
  const law = lawAfter(setup, pass, corrections);
  const changes = new Changes(setup, pass);
  const stages = pass.stages.map(({ scales }, index): Stage => {
    const stage = curveStage(law, setup.slabs[index], setup.lastHeld);
    const shifts = changes.ofScale(corrections, index, ETP);
    if (!scales || !shifts) return stage;
    return {
      ...stage,
      scales: scales.map((scale, node) => stored(scale * Math.exp(shifts[node]))),
    };
  });
  return { ...pass, corrections, stages };
}

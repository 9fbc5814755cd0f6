import type { Bracket, Estimate } from '@vixd/numerics';
import { ETP, type Stage, type Simulated } from '../engine/dynamics.ts';
import { BLOCKS } from '../engine/kernel.ts';
import { NODES } from '../engine/levels.ts';
import { ALL_BLOCKS, type Particles } from '../engine/particles.ts';
import { conditionalMean } from './conditional-mean.ts';
import {
  columnAt,
  ImplicitStep,
  onGrid,
  SHARES_ABOVE,
  WIDTHS,
  type Leg,
} from './forward-equation.ts';

/** Calls on one underlying that expire when a stage ends. Strikes are shares of the forward. */
export interface CallStrip {
  underlying: Simulated;
  t: number;
  strikes: number[];
}

/** Undiscounted, as shares of the forward. */
export interface StripPrices {
  calls: Estimate[];
  /** The plain mean of the underlying, with no hedge. */
  forward: Estimate;
}

export interface PricerOptions {
  swarm: Particles;
  meanReversion: number;
  strips: readonly CallStrip[];
  /** Without errors all blocks are hedged as one, which gives the same means sooner. */
  withErrors: boolean;
}

/** A full gamma hedge overshoots on the largest moves, and then adds more noise than it removes. */
const GAMMA_SHARE = 0.7;

/**
 * Prices calls as the mean payoff less the mean profit of a delta and gamma hedge, rebalanced at
 * every stage. That profit has a mean of zero whatever the hedge ratios are, and it takes most of
 * the noise with it.
 *
 * The profit is linear in the binned moves. So instead of hedging each option on each path, the
 * moves are added up as changes to call prices, and the forward equation carries those to every
 * strike and expiry at once. Blocks are independent, which gives the standard errors.
 */
export class HedgedPricer {
  /** For each underlying, its law over each stage so far. */
  readonly legs: Leg[][];
  readonly prices: StripPrices[] = [];

  readonly #options: PricerOptions;
  readonly #underlyings: Simulated[];
  readonly #batches: number;
  readonly #profits: Float64Array[];
  readonly #lastExpiries: number[];
  readonly #step = new ImplicitStep();
  /** The last stage, until its profits have been carried to its end. */
  #uncarried: Stage | undefined;

  constructor(options: PricerOptions) {
    this.#options = options;
    this.#batches = options.withErrors ? BLOCKS : 1;
    const last = Math.max(ETP, ...options.strips.map(({ underlying }) => underlying));
    this.#underlyings = Array.from({ length: last + 1 }, (_, underlying) => underlying);
    this.legs = this.#underlyings.map(() => []);
    this.#profits = this.#underlyings.map(() => new Float64Array(NODES * this.#batches));
    this.#lastExpiries = this.#underlyings.map((underlying) =>
      Math.max(
        0,
        ...options.strips.map((strip) => (strip.underlying === underlying ? strip.t : 0)),
      ),
    );
  }

  /** Takes the swarm across a stage, as its `advance` does, and prices what then expires. */
  advance(stage: Stage, next?: Stage): void {
    this.#options.swarm.advance(stage, next, () => this.#carry());
    for (const underlying of this.#hedgedIn(stage)) this.#hedge(underlying, stage);
    this.#uncarried = stage;
    this.#options.strips.forEach((strip, index) => {
      if (strip.t !== stage.to) return;
      this.#carry();
      this.prices[index] = this.#price(strip);
    });
  }

  #hedgedIn({ to }: Stage): Simulated[] {
    return this.#underlyings.filter((underlying) => to <= this.#lastExpiries[underlying]);
  }

  #carry(): void {
    const stage = this.#uncarried;
    if (stage === undefined) return;
    this.#uncarried = undefined;
    for (const underlying of this.#hedgedIn(stage)) {
      const leg = this.#project(underlying, stage);
      this.legs[underlying].push(leg);
      this.#step.prepare(leg.duration, leg.speed, leg.variances);
      this.#step.stepChanges(this.#profits[underlying], this.#batches);
    }
  }

  /** Gyöngy's projection: the variance that the particles had, given this one level. */
  #project(underlying: Simulated, stage: Stage): Leg {
    const bins = this.#options.swarm.moves(underlying, ALL_BLOCKS);
    const duration = stage.to - stage.from;
    if (underlying === ETP) {
      const variances = conditionalMean(bins, (node) => bins[4 * node + 1] / duration);
      return { duration, speed: 0, variances };
    }
    // Relative to the factor's own table, whose shape then continues where there are no particles.
    const vols = this.#options.swarm.volsOf(underlying, stage);
    const speed = this.#options.meanReversion;
    const time = duration * Math.exp(-speed * duration);
    const variances = conditionalMean(bins, (node) => bins[4 * node + 1] / vols[node] ** 2);
    for (let node = 0; node < NODES; node++) variances[node] *= vols[node] ** 2 / time;
    return { duration, speed, variances };
  }

  #hedge(underlying: Simulated, { from, to }: Stage): void {
    const { swarm, meanReversion } = this.#options;
    const [profits, batches] = [this.#profits[underlying], this.#batches];
    // Moves were measured at the stage's end, and enter at its start.
    const growth = underlying === ETP ? 1 : Math.exp(meanReversion * (to - from));
    const perMove = (growth * batches) / swarm.paths;
    const perSquare = (GAMMA_SHARE * perMove * growth) / 2;
    for (let batch = 0; batch < batches; batch++) {
      const bins = swarm.moves(underlying, batches === 1 ? ALL_BLOCKS : batch);
      let movesAbove = bins[4 * (NODES - 1) + 2];
      for (let node = NODES - 2; node > 0; node--) {
        const moves = bins[4 * node + 2];
        const delta = movesAbove + SHARES_ABOVE[node] * moves;
        const gamma = bins[4 * node + 3] / WIDTHS[node];
        profits[node * batches + batch] += perMove * delta + perSquare * gamma;
        movesAbove += moves;
      }
      profits[batch] += perMove * (movesAbove + bins[2]);
    }
  }

  #price({ underlying, strikes }: CallStrip): StripPrices {
    const { swarm } = this.#options;
    const [profits, batches] = [this.#profits[underlying], this.#batches];
    const estimate = (strike: number, at?: Bracket): Estimate =>
      estimateOver(batches, (batch) => {
        const payoff = swarm.meanCall(underlying, batches === 1 ? ALL_BLOCKS : batch, strike);
        return at ? payoff - columnAt(profits, batches, batch, at) : payoff;
      });
    return {
      calls: strikes.map((strike) => estimate(strike, onGrid(strike))),
      forward: estimate(0),
    };
  }
}

function estimateOver(batches: number, sampleOf: (batch: number) => number): Estimate {
  let [sum, squares] = [0, 0];
  for (let batch = 0; batch < batches; batch++) {
    const sample = sampleOf(batch);
    sum += sample;
    squares += sample * sample;
  }
  const mean = sum / batches;
  const variance = Math.max(squares / batches - mean * mean, 0);
  return { mean, standardError: Math.sqrt(variance / Math.max(batches - 1, 1)) };
}

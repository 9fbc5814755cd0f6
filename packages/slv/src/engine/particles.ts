import type { Dynamics, Simulated, Stage } from './dynamics.ts';
import { BLOCKS } from './kernel.ts';

/** In place of a block: all of them together. */
export const ALL_BLOCKS = BLOCKS;

/** Every block has the same number of paths, in groups of four. */
export function roundPaths(paths: number): number {
  return 4 * BLOCKS * Math.ceil(paths / (4 * BLOCKS));
}

export interface Launch {
  dynamics: Dynamics;
  paths: number;
  seed: number;
}

/** The paths of one form of the model, as the calibration and the pricer see them. */
export interface Particles {
  readonly paths: number;
  /** Why a thread could not start. The others then do its part. */
  readonly threadError?: string | undefined;

  /** Puts every particle at its start. The same seed gives the same draws, slab by slab. */
  launch(launch: Launch): void;

  /**
   * Takes the particles across `stage`, and then observes them with the tables of `next`.
   * `meanwhile` runs while other threads make a start. It may read only the last sums over all blocks.
   */
  advance(stage: Stage | undefined, next?: Stage, meanwhile?: () => void): void;

  /** The table that a factor follows in a stage. */
  volsOf(underlying: Simulated, stage: Stage): readonly number[];

  /**
   * By level at the start of the last stage, four sums for each node: over a sample, particles
   * and their moves' relative variance; over all, the surprise in the moves and in their squares.
   */
  moves(underlying: Simulated, block: number): Float32Array;

  /**
   * By level now, sums over a sample for each node. For a factor they are particles and variance. For
   * the ETP they are particles, and the even, odd and cross terms of the basket's variance.
   */
  observed(underlying: Simulated): Float32Array;

  /** The mean payoff of a call on a level. */
  meanCall(underlying: Simulated, block: number, strike: number): number;

  /** A copy of one level of every particle. */
  levels(underlying: Simulated): Float32Array;
}

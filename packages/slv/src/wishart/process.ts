import type { Dynamics } from '../engine/dynamics.ts';

/** A symmetric matrix of two rows. */
export interface Symmetric {
  first: number;
  cross: number;
  second: number;
}

const SMALLEST_TRACE = 1e-4;

/**
 * The Wishart variance of Grasselli, Mazzoran and Pallavicini's appendix A, two by two:
 *
 *   dv = (β Q² + M v + v M) dt + √v dB Q + Q dBᵀ √v,   v(0) = I / 2
 *
 * M = -diag(speeds) / 2 and Q² = diag(speeds) level / (2 β), with β = 2 speed level / volOfVol².
 * The speeds are the CIR variance's times and over `spread`. With a spread of 1, the trace is that
 * CIR process.
 */
export class Wishart {
  /** Q's diagonal, times the root of the step. */
  readonly loadings: [number, number];
  readonly #left: [number, number];
  readonly #target: number;

  constructor({ speed, level, volOfVol, spread = 1 }: Dynamics['variance'], step: number) {
    const both = <T>(valueOf: (ratio: number) => T): [T, T] => [
      valueOf(spread),
      valueOf(1 / spread),
    ];
    this.loadings = both((ratio) => (volOfVol / 2) * Math.sqrt(ratio * step));
    this.#left = both((ratio) => Math.exp((-speed * ratio * step) / 2));
    // Squaring the root's shock adds a drift of 2 Q², which the target takes back.
    this.#target = level / 2 - volOfVol ** 2 / (2 * speed);
  }

  /** Half a step of the drift, exactly. */
  revert(v: Symmetric): void {
    const left = this.#left;
    const target = this.#target;
    v.first = Math.max(target + (v.first - target) * left[0], SMALLEST_TRACE / 2);
    v.second = Math.max(target + (v.second - target) * left[1], SMALLEST_TRACE / 2);
    v.cross *= Math.sqrt(left[0] * left[1]);
  }

  /** Sets `v` to Xᵀ X for X = √v + B Q, which keeps it positive. B's normal draws are by row. */
  shock(v: Symmetric, root: Symmetric, draws: ArrayLike<number>): void {
    const { loadings } = this;
    const topLeft = root.first + draws[0] * loadings[0];
    const topRight = root.cross + draws[1] * loadings[1];
    const bottomLeft = root.cross + draws[2] * loadings[0];
    const bottomRight = root.second + draws[3] * loadings[1];
    v.first = topLeft * topLeft + bottomLeft * bottomLeft;
    v.cross = topLeft * topRight + bottomLeft * bottomRight;
    v.second = topRight * topRight + bottomRight * bottomRight;
  }
}

export function takeRoot({ first, cross, second }: Symmetric, root: Symmetric): void {
  const determinant = Math.sqrt(Math.max(first * second - cross * cross, 0));
  const trace = Math.sqrt(first + second + 2 * determinant);
  root.first = (first + determinant) / trace;
  root.cross = cross / trace;
  root.second = (second + determinant) / trace;
}

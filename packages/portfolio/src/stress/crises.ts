import type { CurveMoves } from './curve-moves.ts';

export interface Crisis {
  date: string;
  curve: CurveMoves;
  /** VVIX's move, as a share of its previous close. */
  vol: number;
  /** The S&P 500's, from close to close. */
  equity: number;
}

const days = [0, 15, 30, 60, 90, 120, 180, 240];

/**
 * Moves from the previous close, derived from Cboe's closes of SPX, VIX and VVIX and its daily
 * settlements of the monthly VX futures, interpolated to round maturities.
 */
export const CRISES: readonly Crisis[] = [
  {
    date: '2018-02-05',
    curve: { days, moves: [1.16, 1.1, 0.99, 0.76, 0.5, 0.32, 0.25, 0.16] },
    vol: 0.41,
    equity: -0.041,
  },
  {
    date: '2020-03-16',
    curve: { days, moves: [0.43, 0.36, 0.35, 0.31, 0.28, 0.24, 0.17, 0.13] },
    vol: 0.21,
    equity: -0.1198,
  },
  {
    date: '2024-08-05',
    curve: { days, moves: [0.65, 0.51, 0.43, 0.31, 0.18, 0.13, 0.15, 0.16] },
    vol: 0.27,
    equity: -0.03,
  },
];

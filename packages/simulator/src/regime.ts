export const REGIMES = ['calm', 'stressed'] as const;
export type Regime = (typeof REGIMES)[number];

/**
 * The true model. The logarithm of a future with τ years left moves by exp(-fastSpeed τ) times the
 * fast factor's shock, plus exp(-slowSpeed τ) times the slow factor's. The factors diffuse
 * independently and jump up together, by an exponentially distributed amount.
 */
export interface Dynamics {
  fastSpeed: number;
  fastVol: number;
  slowSpeed: number;
  slowVol: number;
  jumpsPerYear: number;
  /** The mean jump in the logarithm of the index. */
  meanJump: number;
  /** The share of a jump that goes to the slow factor. */
  slowJumpShare: number;
}

/** Where the curve rests: it runs from `index` to `longRun` at `curveSpeed` per year. */
export interface CurveShape {
  index: number;
  longRun: number;
  curveSpeed: number;
}

/** How the S&P 500 moves. */
export interface EquityTerms {
  /** Its level when VIX is at rest. */
  level: number;
  /** Its logarithm falls by this share of a rise in VIX's. */
  vixBeta: number;
  /** The volatility of the moves that VIX does not explain. */
  ownVol: number;
}

export interface RegimeTerms {
  dynamics: Dynamics;
  shape: CurveShape;
  /** Multiplies the width of every option quote. */
  spreadScale: number;
  billRate: number;
  /** The yield curve runs from the bill rate toward this. */
  longYield: number;
  equity: EquityTerms;
}

export const REGIME_TERMS: Record<Regime, RegimeTerms> = {
  calm: {
    dynamics: {
      fastSpeed: 6,
      fastVol: 0.5,
      slowSpeed: 0.6,
      slowVol: 0.25,
      jumpsPerYear: 6,
      meanJump: 0.25,
      slowJumpShare: 0.25,
    },
    shape: { index: 16.4, longRun: 21.8, curveSpeed: 3.6 },
    spreadScale: 1,
    billRate: 0.04,
    longYield: 0.048,
    equity: { level: 6000, vixBeta: 0.13, ownVol: 0.085 },
  },
  stressed: {
    dynamics: {
      fastSpeed: 7,
      fastVol: 1.35,
      slowSpeed: 0.8,
      slowVol: 0.35,
      jumpsPerYear: 11,
      meanJump: 0.21,
      slowJumpShare: 0.2,
    },
    shape: { index: 41, longRun: 25, curveSpeed: 5.5 },
    spreadScale: 2.5,
    billRate: 0.04,
    longYield: 0.028,
    equity: { level: 5200, vixBeta: 0.19, ownVol: 0.21 },
  },
};

import type { Underlying } from '../market/underlying.ts';

export const VOL_POINT = 0.01;

/** Derivatives of a price in one underlying's level. The Black ones hold volatility fixed. */
export interface Exposure {
  underlying: Underlying;
  delta: number;
  gamma: number;
  blackDelta: number;
  blackGamma: number;
}

/** The price and sensitivities of one unit, in points. Plain data, so it crosses threads. */
export interface UnitRisk {
  price: number;
  exposures: Exposure[];
  /** Per vol point. */
  vega: number;
  /** The change over the next calendar day. */
  theta: number;
  /** The change up to the next close, on the variance clock. */
  thetaToClose: number;
  vol: number | null;
  standardError: number | undefined;
  caveat: string | undefined;
}

export function linearRisk(underlying: Underlying): UnitRisk {
  return {
    price: underlying.level,
    exposures: [{ underlying, delta: 1, gamma: 0, blackDelta: 1, blackGamma: 0 }],
    vega: 0,
    theta: 0,
    thetaToClose: 0,
    vol: null,
    standardError: undefined,
    caveat: underlying.caveat,
  };
}

/** Several holdings as one unit. */
export function sumOfRisks(held: readonly { risk: UnitRisk; size: number }[]): UnitRisk {
  const sum = (figure: 'price' | 'vega' | 'theta' | 'thetaToClose'): number =>
    held.reduce((total, { risk, size }) => total + size * risk[figure], 0);
  const exposures = held.flatMap(({ risk, size }) =>
    risk.exposures.map(({ underlying, delta, gamma, blackDelta, blackGamma }) => ({
      underlying,
      delta: size * delta,
      gamma: size * gamma,
      blackDelta: size * blackDelta,
      blackGamma: size * blackGamma,
    })),
  );
  const none = { vol: null, standardError: undefined, caveat: undefined };
  return {
    price: sum('price'),
    exposures,
    vega: sum('vega'),
    theta: sum('theta'),
    thetaToClose: sum('thetaToClose'),
    ...none,
  };
}

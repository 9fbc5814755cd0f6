/**
 * What a comparison model is. Smiles are exchanged as time values: the undiscounted price of the
 * out-of-the-money option over its forward, at a moneyness of strike over forward.
 */
import type { Estimate } from '@vixd/numerics';
import type { ModelCurve } from '@vixd/records';
import type { Future, VixMarket } from './vix-market.ts';

export interface ComparisonModel {
  name: string;
  title: string;
  /** It is shown no VXX price, so whatever it says of VXX is a prediction. */
  calibrate: (market: VixMarket) => CalibratedModel | Refusal;
}

/** The market does not have what the model needs. */
export interface Refusal {
  refusal: string;
}

export interface CalibratedModel {
  parameters: Record<string, number>;
  curves: ModelCurve[];
  /** What a reader should know of this calibration. */
  remarks: string[];
  /** Undefined for a future that the model says nothing about. */
  future: (future: Future) => number | undefined;
  vixSmile: (future: Future, moneyness: readonly number[]) => number[];
  /** One list of estimates for each smile that is asked for. */
  etpSmiles: (request: EtpRequest) => Estimate[][];
}

export interface EtpRequest {
  /** In order of time, within the market's holdings. */
  smiles: readonly { t: number; moneyness: readonly number[] }[];
  paths: number;
  seed: number;
}

export function exactly(timeValue: number): Estimate {
  return { mean: timeValue, standardError: 0 };
}

/**
 * What a comparison model is. Smiles are exchanged as time values: the undiscounted price of the
 * out-of-the-money option over its forward, at a moneyness of strike over forward.
 */
import type { Estimate } from '@vixd/numerics';
import type { ModelCurve } from '@vixd/records';
import type { Recall } from './recall.ts';
import type { SpxMarket } from './spx-market.ts';
import type { Future, VixMarket } from './vix-market.ts';

export interface ComparisonModel {
  name: string;
  title: string;
  /** It is shown no VXX price, so whatever it says of VXX is a prediction. */
  calibrate: (market: VixMarket, spx?: SpxMarket, recall?: Recall) => CalibratedModel | Refusal;
  /** It starts from SPX, so it is not compared when there is none. */
  needsSpx?: boolean;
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
  /** One list of estimates for each smile that is asked for. Absent if the model has no way to. */
  etpSmiles?: (request: EtpRequest) => Estimate[][];
  /** Only if it was calibrated to SPX too. */
  spx?: {
    smiles: (smiles: readonly SmileRequest[]) => number[][];
    /** The root of the mean of VIX² at `t`, in points. */
    levelAt: (t: number) => number;
  };
}

export interface SmileRequest {
  t: number;
  moneyness: readonly number[];
}

export interface EtpRequest {
  /** In order of time, within the market's holdings. */
  smiles: readonly SmileRequest[];
  paths: number;
  seed: number;
}

export function exactly(timeValue: number): Estimate {
  return { mean: timeValue, standardError: 0 };
}

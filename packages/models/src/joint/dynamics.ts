/** What a model of SPX and VIX together gives to the fit that they all share. */
import type { ModelCurve } from '@vixd/records';
import type { FuturesPaths } from '../etp-simulation.ts';
import type { EtpRequest, SmileRequest } from '../model.ts';
import type { ForwardVariance } from '../variance-curve.ts';
import type { Noise } from './noise.ts';
import type { VixLaw } from './vix-law.ts';

/** A search prices coarsely. Every published price is fine. */
export interface Effort {
  isFine: boolean;
  noise: Noise;
}

export interface Dynamics {
  /** In its paper's terms. */
  parameters: Record<string, number>;
  curves?: ModelCurve[];
  curve: ForwardVariance;
  /** The times rise, here and below. */
  vixLaws: (times: readonly number[], effort: Effort) => VixLaw[];
  spxSmiles: (smiles: readonly SmileRequest[], effort: Effort) => number[][];
  /** Absent if it cannot price a future along a path. */
  futuresPaths?: (request: EtpRequest) => FuturesPaths;
}

export interface Range {
  start: number;
  lower: number;
  upper: number;
  /** Searched in its logarithm. */
  isScale?: boolean;
  /** It moves no VIX price, so it is not searched without SPX. */
  isSpxOnly?: boolean;
}

export interface Search<Name extends string = string> {
  ranges: Record<Name, Range>;
  dynamicsOf: (values: Record<Name, number>, curve: ForwardVariance) => Dynamics;
  /** The fit may not move the forward variance curve: the model has its own, or takes SPX's. */
  isCurveFixed?: boolean;
  /** On few paths its search ends in a minimum that the noise has made. */
  needsManyPaths?: boolean;
  remarks?: string[];
}

export function within(lower: number, start: number, upper: number): Range {
  return { lower, start, upper };
}

export function scale(lower: number, start: number, upper: number): Range {
  return { lower, start, upper, isScale: true };
}

export function spxOnly(range: Range): Range {
  return { ...range, isSpxOnly: true };
}

/** Of the index with its volatility. */
export const CORRELATION = spxOnly(within(-0.995, -0.7, 0.5));

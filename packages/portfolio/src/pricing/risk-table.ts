import { perFuturesPoint } from '../market/underlying.ts';
import type { UnitRisk } from './unit-risk.ts';

const COLUMNS = 11;

/**
 * Each contract's figures for one unit, by its place in a book's list. Thousands of small objects
 * would cost more to collect than to work out, so they are columns, with NaN for none.
 */
export class RiskTable {
  readonly price: Float64Array;
  /** For a rise of one point in every future. */
  readonly delta: Float64Array;
  readonly blackDelta: Float64Array;
  readonly gamma: Float64Array;
  /** For a rise of one point in the S&P 500. Read only for contracts on it. */
  readonly equityDelta: Float64Array;
  readonly equityGamma: Float64Array;
  readonly vega: Float64Array;
  readonly theta: Float64Array;
  readonly thetaToClose: Float64Array;
  readonly vol: Float64Array;
  readonly standardError: Float64Array;
  /** Why a contract has no price, or a doubtful one. */
  readonly reasons: (string | undefined)[];

  constructor(contracts: number) {
    const cells = new Float64Array(contracts * COLUMNS).fill(NaN);
    let start = 0;
    const column = (): Float64Array => cells.subarray(start, (start += contracts));
    this.price = column();
    this.delta = column();
    this.blackDelta = column();
    this.gamma = column();
    this.equityDelta = column();
    this.equityGamma = column();
    this.vega = column();
    this.theta = column();
    this.thetaToClose = column();
    this.vol = column();
    this.standardError = column();
    this.reasons = new Array<string | undefined>(contracts).fill(undefined);
  }

  set(place: number, risk: UnitRisk): void {
    let delta = 0;
    let blackDelta = 0;
    let gamma = 0;
    let [equityDelta, equityGamma] = [0, 0];
    for (const exposure of risk.exposures) {
      const perPoint = perFuturesPoint(exposure.underlying);
      const { perIndexPoint = 0 } = exposure.underlying;
      equityDelta += exposure.delta * perIndexPoint;
      equityGamma += exposure.gamma * perIndexPoint * perIndexPoint;
      delta += exposure.delta * perPoint;
      blackDelta += exposure.blackDelta * perPoint;
      gamma += exposure.gamma * perPoint * perPoint;
    }
    this.price[place] = risk.price;
    this.delta[place] = delta;
    this.blackDelta[place] = blackDelta;
    this.gamma[place] = gamma;
    this.equityDelta[place] = equityDelta;
    this.equityGamma[place] = equityGamma;
    this.vega[place] = risk.vega;
    this.theta[place] = risk.theta;
    this.thetaToClose[place] = risk.thetaToClose;
    this.vol[place] = risk.vol ?? NaN;
    this.standardError[place] = risk.standardError ?? NaN;
  }
}

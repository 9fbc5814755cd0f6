import { measureMarket } from '@vixd/analytics';
import { SurfaceFitter } from '@vixd/local-vol';
import { isoTime, MINUTE_MS, type Calendar, type Snapshot } from '@vixd/market';
import {
  markStale,
  type Analytics,
  type Assessed,
  type Curve,
  type LocalVol,
  type MarketFit,
  type Smiles,
} from '@vixd/records';
import type { DeskConfig } from '@vixd/runtime';

type Market = 'VIX' | 'VXX';

export type FitResults = Record<`smiles:${Market}`, Assessed<Smiles>> &
  Record<`local-vol:${Market}`, Assessed<LocalVol>> & { analytics: Assessed<Analytics> };

/** A chain with no quote this recent, in market time, has stopped while the rest trades on. */
const MAX_CHAIN_SILENCE_MS = 15 * MINUTE_MS;

/** The work that follows a change to a chain: both surfaces and the model-free measures. */
export class FitCalculator {
  readonly #desk: DeskConfig;
  readonly #calendar: Calendar;
  readonly #fitters: Record<Market, SurfaceFitter>;

  constructor(desk: DeskConfig, calendar: Calendar, now: () => number) {
    this.#desk = desk;
    this.#calendar = calendar;
    const options = { calendar, settings: desk.fit, now };
    this.#fitters = {
      VIX: new SurfaceFitter({ symbol: 'VIX', ...options }),
      VXX: new SurfaceFitter({ symbol: 'VXX', ...options }),
    };
  }

  calculate(snapshot: Snapshot, curve: Curve): FitResults {
    const [vix, vxx] = [this.#fit('VIX', snapshot), this.#fit('VXX', snapshot)];
    const smiles = { VIX: vix.smiles, VXX: vxx.smiles };
    const [calendar, settings] = [this.#calendar, this.#desk.analytics];
    const analytics = measureMarket({ snapshot, calendar, curve, smiles, settings });
    return {
      'smiles:VIX': vix.smiles,
      'smiles:VXX': vxx.smiles,
      'local-vol:VIX': vix.localVol,
      'local-vol:VXX': vxx.localVol,
      analytics: staleIfSilent(analytics, 'VIX', snapshot),
    };
  }

  #fit(market: Market, snapshot: Snapshot): ReturnType<SurfaceFitter['fit']> {
    const { smiles, localVol } = this.#fitters[market].fit(snapshot);
    return {
      smiles: staleIfSilent(smiles, market, snapshot),
      localVol: staleIfSilent(localVol, market, snapshot),
    };
  }
}

export function marketFitOf(results: FitResults, { marketTime }: Snapshot): MarketFit {
  return {
    marketTime,
    VIX: { smiles: results['smiles:VIX'], localVol: results['local-vol:VIX'] },
    VXX: { smiles: results['smiles:VXX'], localVol: results['local-vol:VXX'] },
  };
}

function staleIfSilent<Body>(
  result: Assessed<Body>,
  market: Market,
  { options, marketTime }: Snapshot,
): Assessed<Body> {
  const newest = options[market]?.reduce((time, quote) => Math.max(time, quote.time), 0);
  if (newest === undefined || marketTime - newest <= MAX_CHAIN_SILENCE_MS) return result;
  return markStale(result, `No ${market} option has been quoted since ${isoTime(newest)}.`);
}

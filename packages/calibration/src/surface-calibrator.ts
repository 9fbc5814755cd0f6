import { measureMarket } from '@vixd/analytics';
import { forwardCurve, type ParityForward } from '@vixd/chains';
import { fitCurve, smilesOf, SurfaceFitter, type FittedSmile } from '@vixd/local-vol';
import { FITTED_SPECS, isoTime, MINUTE_MS, VIX_OPTIONS, type Snapshot } from '@vixd/market';
import {
  markStale,
  type Analytics,
  type Assessed,
  type Curve,
  type LocalVol,
  type MarketFit,
  type Smiles,
  type SurfaceFit,
} from '@vixd/records';
import type { CalibrationSetup } from './setup.ts';

export interface SurfaceRecords {
  [smiles: `smiles:${string}`]: Assessed<Smiles>;
  [localVol: `local-vol:${string}`]: Assessed<LocalVol>;
  analytics: Assessed<Analytics>;
}

export interface SurfaceResults {
  records: SurfaceRecords;
  /** The forwards that the options imply, for the ticks that follow. */
  parity: ParityForward[];
  /** What the joint and comparison models calibrate to. */
  fit: MarketFit;
}

/** A chain with no quote this recent, in market time, has stopped while the rest trades on. */
const MAX_CHAIN_SILENCE_MS = 15 * MINUTE_MS;

/** The work that follows a change to a chain: each underlying's surface, and the model-free measures. */
export class SurfaceCalibrator {
  readonly #setup: CalibrationSetup;
  readonly #fitters: Map<string, SurfaceFitter>;

  constructor(setup: CalibrationSetup) {
    const { desk, calendar, now } = (this.#setup = setup);
    this.#fitters = new Map(
      FITTED_SPECS.map((spec) => [
        spec.symbol,
        new SurfaceFitter({ spec, calendar, settings: desk.fit, now }),
      ]),
    );
  }

  /** `previous` is the last published θ(t), if there is one. */
  calibrate(snapshot: Snapshot, previous?: Curve): SurfaceResults {
    const { desk, calendar } = this.#setup;
    const smiles: Record<string, FittedSmile[]> = {};
    const parity: ParityForward[] = [];
    const surfaces: Omit<SurfaceRecords, 'analytics'> = {};
    for (const [symbol, fitter] of this.#fitters) {
      const fit = fitter.fit(snapshot, previous);
      smiles[symbol] = smilesOf(fit);
      parity.push(...fit.parity);
      surfaces[`smiles:${symbol}`] = staleIfSilent(fit.smiles, symbol, snapshot);
      surfaces[`local-vol:${symbol}`] = staleIfSilent(fit.localVol, symbol, snapshot);
    }

    const forwards = forwardCurve({ ticks: snapshot, parity, calendar });
    const curve = fitCurve({ ticks: snapshot, forwards, calendar, settings: desk.fit, previous });
    const measures = measureMarket({ snapshot, calendar, curve, smiles, settings: desk.analytics });
    const analytics = staleIfSilent(measures, VIX_OPTIONS.symbol, snapshot);
    const surfaceOf = (symbol: string): SurfaceFit => ({
      smiles: surfaces[`smiles:${symbol}`],
      localVol: surfaces[`local-vol:${symbol}`],
    });
    const fit = { marketTime: snapshot.marketTime, VIX: surfaceOf('VIX'), VXX: surfaceOf('VXX') };
    return { records: { ...surfaces, analytics }, parity, fit };
  }
}

function staleIfSilent<Body>(
  result: Assessed<Body>,
  symbol: string,
  { options, marketTime }: Snapshot,
): Assessed<Body> {
  const newest = options[symbol]?.reduce((time, quote) => Math.max(time, quote.time), 0);
  if (newest === undefined || marketTime - newest <= MAX_CHAIN_SILENCE_MS) return result;
  return markStale(result, `No ${symbol} option has been quoted since ${isoTime(newest)}.`);
}

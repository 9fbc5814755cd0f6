import { measureMarket } from '@vixd/analytics';
import { smilesOf, SurfaceFitter, type FittedSmile } from '@vixd/local-vol';
import { FIT_GROUPS, type Snapshot } from '@vixd/market';
import {
  withDelayOf,
  type Analytics,
  type Assessed,
  type Curve,
  type LocalVol,
  type MarketFit,
  type Smiles,
  type SurfaceFit,
} from '@vixd/records';
import { checkAnalytics, checkSurface, impliedSpot } from './inputs/checked-surfaces.ts';
import type { ImpliedSpots } from './inputs/product-plausibility.ts';
import type { QuotedParity } from './inputs/readings.ts';
import type { CalibrationSetup } from './setup.ts';
import { TickCalibrator, tickResultsOf, type TickResults } from './tick-calibrator.ts';

export interface SurfaceRecords {
  [smiles: `smiles:${string}`]: Assessed<Smiles>;
  [localVol: `local-vol:${string}`]: Assessed<LocalVol>;
  analytics: Assessed<Analytics>;
}

export interface SurfaceResults {
  records: SurfaceRecords;
  /** θ(t) and the fair values that the surfaces were checked against. */
  ticks: TickResults;
  /** The forwards that the options imply, for the ticks that follow. */
  parity: QuotedParity[];
  /** The products' prices that they imply, likewise. */
  spots: ImpliedSpots;
  /** What the joint and comparison models calibrate to. */
  fit: MarketFit;
}

/** The work that follows a change to a chain: each underlying's surface, and the model-free measures. */
export class SurfaceCalibrator {
  readonly #setup: CalibrationSetup;
  readonly #fitters: Map<string, SurfaceFitter>;
  readonly #ticks: TickCalibrator;

  constructor(setup: CalibrationSetup) {
    const { desk, calendar, now } = (this.#setup = setup);
    this.#ticks = new TickCalibrator(setup);
    this.#fitters = new Map(
      FIT_GROUPS.core.map((spec) => [
        spec.symbol,
        new SurfaceFitter({ spec, calendar, settings: desk.fit, now }),
      ]),
    );
  }

  /** `previous` is the last published θ(t), if there is one. */
  calibrate(snapshot: Snapshot, previous?: Curve): SurfaceResults {
    const { desk, calendar } = this.#setup;
    const fits = [...this.#fitters].map(([symbol, fitter]) => {
      return { symbol, ...fitter.fit(snapshot, previous) };
    });
    const parity = fits.flatMap(({ symbol, parity }) => {
      const chain = withDelayOf({}, snapshot.options[symbol] ?? []);
      return parity.map((point) => withDelayOf<QuotedParity>(point, [chain]));
    });
    const spots = Object.fromEntries(
      fits.map((fit) => [fit.symbol, impliedSpot(fit.symbol, fit, snapshot)]),
    );
    const checked = this.#ticks.check(snapshot, { parity, spots, previous });
    const context = { ticks: snapshot, calendar, checked };

    const smiles: Record<string, FittedSmile[]> = {};
    const surfaces: Omit<SurfaceRecords, 'analytics'> = {};
    for (const { symbol, ...fit } of fits) {
      const surface = checkSurface(symbol, fit, context);
      smiles[symbol] = smilesOf(fit);
      surfaces[`smiles:${symbol}`] = surface.smiles;
      surfaces[`local-vol:${symbol}`] = surface.localVol;
    }

    const { curve } = checked;
    const measures = measureMarket({ snapshot, calendar, curve, smiles, settings: desk.analytics });
    const inputs = fits.map(({ symbol }) => surfaces[`smiles:${symbol}`]);
    const analytics = checkAnalytics(measures, inputs, context);
    const surfaceOf = (symbol: string): SurfaceFit => ({
      smiles: surfaces[`smiles:${symbol}`],
      localVol: surfaces[`local-vol:${symbol}`],
    });
    const fit = { marketTime: snapshot.marketTime, VIX: surfaceOf('VIX'), VXX: surfaceOf('VXX') };
    return {
      records: { ...surfaces, analytics },
      ticks: tickResultsOf(checked),
      parity,
      spots,
      fit,
    };
  }
}

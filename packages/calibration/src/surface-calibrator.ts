import { measureMarket } from '@vixd/analytics';
import { smilesOf, SurfaceFitter, type FitResult, type FittedSmile } from '@vixd/local-vol';
import { FIT_GROUPS, optionSpec, type Snapshot } from '@vixd/market';
import {
  withDelayOf,
  type Analytics,
  type Assessed,
  type Curve,
  type LocalVol,
  type MarketFit,
  type Smiles,
} from '@vixd/records';
import { joinMeasures, type ApartMeasures } from './apart-measures.ts';
import { describeUnknown } from './inputs/unknown-symbols.ts';
import {
  checkAnalytics,
  type Surface,
  type SurfaceContext,
  checkSurface,
  impliedSpot,
} from './inputs/checked-surfaces.ts';
import type { ImpliedSpots } from './inputs/product-plausibility.ts';
import type { QuotedParity } from './inputs/readings.ts';
import type { CalibrationSetup } from './setup.ts';
import { TickCalibrator } from './tick-calibrator.ts';

export interface SurfaceRecords {
  [smiles: `smiles:${string}`]: Assessed<Smiles>;
  [localVol: `local-vol:${string}`]: Assessed<LocalVol>;
  analytics: Assessed<Analytics>;
}

export interface SurfaceResults {
  records: SurfaceRecords;
  /** The forwards that the options imply, for the ticks that follow. */
  parity: QuotedParity[];
  /** The products' prices that they imply, likewise. */
  spots: ImpliedSpots;
  /** What the joint and comparison models calibrate to. */
  fit: MarketFit & { VXX: Surface };
}

/** The surfaces of one snapshot, before they are measured. */
export interface CoreSurfaces extends Omit<SurfaceResults, 'records'> {
  /** Gives the records, with the measures of the groups that are fitted apart. */
  measure: (apart: readonly ApartMeasures[]) => SurfaceRecords;
}

/** The work that follows a change to a chain: VIX's and VXX's surfaces, and the model-free measures. */
export class SurfaceCalibrator {
  readonly #setup: CalibrationSetup;
  readonly #fitters: Map<string, SurfaceFitter>;
  readonly #ticks: TickCalibrator;
  #evidence: Pick<SurfaceResults, 'parity' | 'spots'> = { parity: [], spots: {} };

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
  calibrate(snapshot: Snapshot, previous?: Curve, apart: ApartMeasures[] = []): SurfaceResults {
    const { measure, ...surfaces } = this.fit(snapshot, previous);
    return { ...surfaces, records: measure(apart) };
  }

  /** One underlying's smiles, of which only those that need it are fitted again. */
  refit(snapshot: Snapshot, symbol: string, previous?: Curve): Assessed<Smiles> | undefined {
    const fit = this.#fitters.get(symbol)?.refit(snapshot, previous);
    if (!fit) return undefined;
    return checkSurface(symbol, fit, this.#check(snapshot, [{ symbol, ...fit }], previous)).smiles;
  }

  fit(snapshot: Snapshot, previous?: Curve): CoreSurfaces {
    const { desk, calendar } = this.#setup;
    const fits = [...this.#fitters].map(([symbol, fitter]) => {
      return { symbol, ...fitter.fit(snapshot, previous) };
    });
    const context = this.#check(snapshot, fits, previous);
    const { checked } = context;
    const { parity, spots } = this.#evidence;

    const smiles: Record<string, FittedSmile[]> = {};
    const surfaces: Omit<SurfaceRecords, 'analytics'> = {};
    for (const { symbol, ...fit } of fits) {
      const surface = checkSurface(symbol, fit, context);
      smiles[symbol] = smilesOf(fit);
      surfaces[`smiles:${symbol}`] = surface.smiles;
      surfaces[`local-vol:${symbol}`] = surface.localVol;
    }

    const measure: CoreSurfaces['measure'] = (groups) => {
      const { fittedApart, notes, ...apart } = joinMeasures(groups, snapshot.marketTime);
      const market = { snapshot, calendar, curve: checked.curve, settings: desk.analytics };
      const measures = measureMarket({ ...market, smiles, ...apart });
      measures.notes.push(...notes, ...describeUnknown(snapshot, this.#ticks.products));
      const inputs = [...fits.map(({ symbol }) => surfaces[`smiles:${symbol}`]), apart.vix ?? {}];
      const analytics = { ...measures, ...(fittedApart && { fittedApart }) };
      return { ...surfaces, analytics: checkAnalytics(analytics, inputs, context) };
    };
    const surfaceOf = (symbol: string): Surface => ({
      smiles: surfaces[`smiles:${symbol}`],
      localVol: surfaces[`local-vol:${symbol}`],
    });
    const fit = { marketTime: snapshot.marketTime, VIX: surfaceOf('VIX'), VXX: surfaceOf('VXX') };
    return { measure, parity, spots, fit };
  }

  /** Judges the ticks by what these fits, and the other underlying's last one, say of them. */
  #check(
    snapshot: Snapshot,
    fits: readonly (FitResult & { symbol: string })[],
    previous?: Curve,
  ): SurfaceContext {
    let { parity } = this.#evidence;
    const spots = { ...this.#evidence.spots };
    for (const fit of fits) {
      spots[fit.symbol] = impliedSpot(fit.symbol, fit, snapshot);
      if (optionSpec(fit.symbol).forward !== 'future') continue;
      const chain = withDelayOf({}, snapshot.options[fit.symbol] ?? []);
      parity = fit.parity.map((point) => withDelayOf<QuotedParity>(point, [chain]));
    }
    this.#evidence = { parity, spots };
    const checked = this.#ticks.check(snapshot, { parity, spots, previous });
    return { ticks: snapshot, calendar: this.#setup.calendar, checked };
  }
}

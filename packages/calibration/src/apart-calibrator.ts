import { measureUnderlying, measureVix } from '@vixd/analytics';
import { smilesOf, SurfaceFitter } from '@vixd/local-vol';
import {
  FIT_GROUPS,
  SPX_OPTIONS,
  type FitGroup,
  type Instant,
  type OptionSpec,
  type Snapshot,
} from '@vixd/market';
import type { Assessed, Curve, Smiles, Verdict } from '@vixd/records';
import type { ApartMeasures } from './apart-measures.ts';
import { IndexCalibrator } from './index-calibrator.ts';
import {
  checkSurface,
  impliedSpot,
  standingOfVix,
  type Surface,
  type SurfaceContext,
} from './inputs/checked-surfaces.ts';
import type { ImpliedSpots } from './inputs/product-plausibility.ts';
import type { QuotedParity } from './inputs/readings.ts';
import type { CalibrationSetup } from './setup.ts';
import { TickCalibrator } from './tick-calibrator.ts';

export type ApartGroup = Exclude<FitGroup, 'core'>;
export const APART_GROUPS: readonly ApartGroup[] = ['products', 'equity'];

/** What the last fit of VIX and VXX found. */
export interface CoreFit {
  parity: QuotedParity[];
  spots: ImpliedSpots;
  /** The last θ(t). */
  curve?: Curve;
  /** VXX's records, and the market time that their `t` runs from. */
  headline?: Surface & { marketTime: Instant };
}

export interface ApartResults {
  records: Record<string, Verdict>;
  /** For the `analytics` record. */
  measures: ApartMeasures;
  /** The prices that the options imply, for the ticks that follow. */
  spots: ImpliedSpots;
}

/** Fits the underlyings that VIX and VXX must not wait for: the other products, or the S&P 500. */
export class ApartCalibrator {
  readonly #setup: CalibrationSetup;
  readonly #specs: readonly OptionSpec[];
  readonly #ticks: TickCalibrator;
  readonly #index: IndexCalibrator | undefined;
  /** An underlying has records from its first quote on, so that they lapse when its quotes do. */
  readonly #fitters = new Map<string, SurfaceFitter>();
  /** What the last whole fit found. */
  #spots: ImpliedSpots = {};
  #derived: string[] = [];

  /** `specs` are those of the group's underlyings that are wanted. */
  constructor(setup: CalibrationSetup, group: ApartGroup, specs = FIT_GROUPS[group]) {
    this.#setup = setup;
    this.#specs = specs;
    this.#ticks = new TickCalibrator(setup);
    this.#index = group === 'products' ? new IndexCalibrator(setup, specs) : undefined;
  }

  /**
   * One underlying's smiles, of which only those that need it are fitted again. There are none
   * before its first whole fit, or while its published smiles come from VXX's surface.
   */
  refit(snapshot: Snapshot, symbol: string, core: CoreFit): Assessed<Smiles> | undefined {
    const fitter = this.#derived.includes(symbol) ? undefined : this.#fitters.get(symbol);
    const fit = fitter?.refit(snapshot);
    if (!fit) return undefined;
    this.#spots = { ...this.#spots, [symbol]: impliedSpot(symbol, fit, snapshot) };
    return checkSurface(symbol, fit, this.#check(snapshot, core)).smiles;
  }

  calibrate(snapshot: Snapshot, core: CoreFit): ApartResults {
    const { calendar } = this.#setup;
    const fits = this.#fit(snapshot);
    const spots = (this.#spots = Object.fromEntries(
      [...fits].map(([symbol, fit]) => [symbol, impliedSpot(symbol, fit, snapshot)]),
    ));
    const context = this.#check(snapshot, core);
    const surfaces = new Map(
      [...fits].map(([symbol, fit]) => [symbol, checkSurface(symbol, fit, context)]),
    );

    const records: ApartResults['records'] = {};
    const measures: ApartMeasures = { marketTime: snapshot.marketTime, underlyings: {} };
    for (const [symbol, surface] of surfaces) {
      records[`smiles:${symbol}`] = surface.smiles;
      records[`local-vol:${symbol}`] = surface.localVol;
      if (surface.smiles.status === 'unavailable' && !(symbol in snapshot.options)) continue;
      const measured = measureUnderlying(symbol, smilesOf(surface), { snapshot, calendar });
      measures.underlyings[symbol] = { ...measured, status: surface.smiles.status };
    }
    const fromIndex = this.#index?.calibrate(surfaces, core.headline, context) ?? {};
    this.#derived = [...surfaces.keys()].filter((symbol) => `smiles:${symbol}` in fromIndex);
    Object.assign(records, fromIndex);
    if (SPX_OPTIONS.symbol in measures.underlyings) {
      const vix = measureVix(snapshot, calendar);
      measures.vix = { ...vix, ...standingOfVix(vix.terms, context) };
    }
    return { records, measures, spots };
  }

  #check(snapshot: Snapshot, { parity, spots, curve }: CoreFit): SurfaceContext {
    const evidence = { parity, spots: { ...spots, ...this.#spots }, previous: curve };
    const { calendar } = this.#setup;
    return { ticks: snapshot, calendar, checked: this.#ticks.check(snapshot, evidence) };
  }

  #fit(snapshot: Snapshot): Map<string, Surface> {
    const { desk, calendar, now } = this.#setup;
    const fits = new Map<string, Surface>();
    for (const spec of this.#specs) {
      let fitter = this.#fitters.get(spec.symbol);
      if (!fitter && !(spec.symbol in snapshot.options)) continue;
      fitter ??= new SurfaceFitter({ spec, calendar, settings: desk.fit, now });
      this.#fitters.set(spec.symbol, fitter);
      fits.set(spec.symbol, fitter.fit(snapshot));
    }
    return fits;
  }
}

import { leverageOn, productTable, type Product, type ProductTable } from '@vixd/etp';
import { compareWithIndex, deriveSurface, indexSmiles, SmileFitter } from '@vixd/leverage';
import { clockOf, HEADLINE_PRODUCT, type OptionSpec } from '@vixd/market';
import {
  unavailable,
  type Assessed,
  type RelativeSlice,
  type RelativeValue,
  type Verdict,
} from '@vixd/records';
import { effectiveLeverageOf, startOf, type Headline, type Start } from './index-inputs.ts';
import { judgeComparison, judgeDerivation, type Priced } from './index-verdicts.ts';
import type { Surface, SurfaceContext } from './inputs/checked-surfaces.ts';
import type { CalibrationSetup } from './setup.ts';

/** A product that follows VXX's index. */
interface Follower {
  spec: OptionSpec;
  product: Product;
  /** Its own fit, if that has any slices. */
  own?: Surface;
  /** Absent if it is to have no derived surface. */
  start?: Start;
}

/** Prices the other products' options from VXX's surface: to compare, and to stand in for quotes. */
export class IndexCalibrator {
  readonly #setup: CalibrationSetup;
  readonly #specs: readonly OptionSpec[];
  readonly #products: ProductTable;
  readonly #fitters = new Map<string, SmileFitter>();

  constructor(setup: CalibrationSetup, specs: readonly OptionSpec[]) {
    this.#specs = specs;
    this.#setup = setup;
    this.#products = productTable(setup.desk.etp);
  }

  /** Each `relative-value` record, and the `smiles` and `local-vol` records that replace own fits. */
  calibrate(
    fits: ReadonlyMap<string, Surface>,
    headline: Headline | undefined,
    context: SurfaceContext,
  ): Record<string, Verdict> {
    const vxx = headline?.localVol.slabs.length ? headline : undefined;
    const records: Record<string, Verdict> = {};
    const followers: Follower[] = [];
    for (const spec of this.#specs) {
      const { symbol } = spec;
      const [product, fit] = [this.#products.get(symbol), fits.get(symbol)];
      const own = fit?.smiles.slices.length ? fit : undefined;
      const obstacle = this.#obstacleTo(symbol, vxx);
      if (product && vxx && !obstacle) {
        const start = startOf(symbol, fit, vxx, context);
        if (own ?? start) followers.push({ spec, product, own, start });
      } else if (own && obstacle) {
        records[`relative-value:${symbol}`] = this.#record(
          symbol,
          [],
          unavailable(obstacle),
          context,
        );
      }
    }
    if (!vxx || followers.length === 0) return records;

    const started = this.#setup.now();
    const smiles = indexSmiles({
      localVol: vxx.localVol,
      fittedAt: vxx.marketTime,
      calendar: context.calendar,
      clock: clockOf(context.calendar),
      products: followers.map(({ product }) => ({
        product,
        effectiveLeverage: effectiveLeverageOf(product.symbol, context),
      })),
      expiries: [vxx, ...followers.flatMap(({ own }) => own ?? [])].flatMap(({ smiles }) =>
        smiles.slices.map(({ expiry }) => expiry),
      ),
    });
    const pricedMs = this.#setup.now() - started;
    followers.forEach((follower, i) => {
      const { own, spec } = follower;
      const inputs = { smiles: smiles[i], vxx, context };
      if (own) records[`relative-value:${spec.symbol}`] = this.#compared(spec.symbol, own, inputs);
      const derived = this.#derived(follower, inputs, pricedMs);
      if (!derived) return;
      records[`smiles:${spec.symbol}`] = derived.smiles;
      records[`local-vol:${spec.symbol}`] = derived.localVol;
    });
    return records;
  }

  #obstacleTo(symbol: string, vxx: Headline | undefined): string | undefined {
    const [product, base] = [this.#products.get(symbol), this.#products.get(HEADLINE_PRODUCT)];
    if (!product) return `${symbol} is not a known product, so its leverage is unknown.`;
    if (base?.leverage !== 1 || base.leverageChanges.length > 0) {
      return `The configuration gives ${HEADLINE_PRODUCT} leverage, so its surface is not the index's.`;
    }
    if (product.index !== base.index) {
      return `It follows the ${product.index} index, of which ${HEADLINE_PRODUCT}'s options say too little.`;
    }
    return vxx
      ? undefined
      : `${HEADLINE_PRODUCT} has no surface to price ${symbol}'s options from.`;
  }

  #record(
    symbol: string,
    slices: RelativeSlice[],
    verdict: Verdict,
    { calendar, ticks }: SurfaceContext,
  ): Assessed<RelativeValue> {
    const product = this.#products.get(symbol);
    const leverage = product ? leverageOn(product, calendar.closingDate(ticks.marketTime)) : null;
    return { symbol, leverage, slices, ...verdict };
  }

  #compared(symbol: string, own: Surface, inputs: Priced): Assessed<RelativeValue> {
    const slices = compareWithIndex(own, inputs.smiles, inputs.vxx);
    return this.#record(
      symbol,
      slices,
      judgeComparison(symbol, slices, own, inputs),
      inputs.context,
    );
  }

  #derived(
    { spec, product, start }: Follower,
    inputs: Priced,
    pricedMs: number,
  ): Surface | undefined {
    if (!start) return undefined;
    const { desk, calendar, now } = this.#setup;
    const started = now();
    const fitter =
      this.#fitters.get(spec.symbol) ??
      new SmileFitter({ spec, calendar, settings: desk.fit, now });
    this.#fitters.set(spec.symbol, fitter);
    const [{ spot, own }, { smiles, vxx, context }] = [start, inputs];
    const derived = deriveSurface({
      snapshot: context.ticks,
      vxx: vxx.smiles.slices,
      product,
      spot,
      own,
      smiles,
      fitter,
    });
    if (!derived) return undefined;
    const { doubts, ...verdict } = judgeDerivation(spec.symbol, derived, start, inputs);
    const fitMs = (own?.smiles.fitMs ?? 0) + pricedMs + now() - started;
    return {
      smiles: { fitMs, slices: derived.slices, ...(doubts && { doubts }), ...verdict },
      localVol: { ...derived.localVol, ...verdict },
    };
  }
}

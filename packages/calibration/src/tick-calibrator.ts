import { forwardCurve, type ParityForward } from '@vixd/chains';
import { productTable, valueProducts, type ProductTable } from '@vixd/etp';
import { fitCurve } from '@vixd/local-vol';
import type { TickSnapshot } from '@vixd/market';
import type { Assessed, Curve, Etp } from '@vixd/records';
import { PastSettlements } from './past-settlements.ts';
import type { CalibrationSetup } from './setup.ts';

export interface TickResults {
  curve: Assessed<Curve>;
  [product: `etp:${string}`]: Assessed<Etp>;
}

/** The arithmetic that follows every tick: θ(t) and the products' fair values. */
export class TickCalibrator {
  readonly #setup: CalibrationSetup;
  readonly #products: ProductTable;
  readonly #past: PastSettlements;
  #curve: Curve | undefined;
  #values: Assessed<Etp>[] = [];

  constructor(setup: CalibrationSetup) {
    this.#setup = setup;
    this.#products = productTable(setup.desk.etp);
    this.#past = new PastSettlements(setup.pastSettlements ?? []);
  }

  /** The last θ(t). Nothing else remembers one: a fit is handed this. */
  get curve(): Curve | undefined {
    return this.#curve;
  }

  /** `parity` comes from the last look at the options, and stands in for missing futures. */
  calibrate(fed: TickSnapshot, parity: ParityForward[]): TickResults {
    const ticks = this.#past.addTo(fed);
    const [{ calendar, desk }, products] = [this.#setup, this.#products];
    const market = { ticks, calendar, forwards: forwardCurve({ ticks, parity, calendar }) };
    const curve = fitCurve({ ...market, settings: desk.fit, previous: this.#curve });
    this.#curve = curve;
    this.#values = valueProducts({ ...market, products, previous: this.#values });
    const results: TickResults = { curve };
    for (const value of this.#values) results[`etp:${value.symbol}`] = value;
    return results;
  }
}

import { forwardCurve } from '@vixd/chains';
import { productTable, valueProducts, type ProductTable } from '@vixd/etp';
import { fitCurve } from '@vixd/local-vol';
import type { TickSnapshot } from '@vixd/market';
import type { Assessed, Curve, Equity, Etp } from '@vixd/records';
import { checkTicks, type CheckedTicks } from './inputs/checked-ticks.ts';
import { checkEquityPrices } from './inputs/equity-prices.ts';
import type { ImpliedSpots } from './inputs/product-plausibility.ts';
import type { QuotedParity } from './inputs/readings.ts';
import { PastSettlements } from './past-settlements.ts';
import type { CalibrationSetup } from './setup.ts';

export interface TickResults {
  curve: Assessed<Curve>;
  /** Only while the S&P 500 or one of its hedges is quoted. */
  equity?: Assessed<Equity>;
  [product: `etp:${string}`]: Assessed<Etp>;
}

/** The arithmetic that follows every tick: θ(t) and the products' fair values. */
export class TickCalibrator {
  readonly #setup: CalibrationSetup;
  readonly products: ProductTable;
  readonly #past: PastSettlements;
  #curve: Curve | undefined;
  #values: Assessed<Etp>[] = [];

  constructor(setup: CalibrationSetup) {
    this.#setup = setup;
    this.products = productTable(setup.desk.etp);
    this.#past = new PastSettlements(setup.pastSettlements ?? []);
  }

  /** The last θ(t). Nothing else remembers one: a fit is handed this. */
  get curve(): Curve | undefined {
    return this.#curve;
  }

  /** `parity` and `spots` come from the last look at the options: stand-ins and witnesses. */
  calibrate(ticks: TickSnapshot, parity: QuotedParity[], spots: ImpliedSpots = {}): TickResults {
    const { curve, values } = this.check(ticks, { parity, spots, previous: this.#curve });
    this.#curve = curve;
    const results: TickResults = { curve };
    for (const value of values) results[`etp:${value.symbol}`] = value;
    const equity = checkEquityPrices({ ticks, calendar: this.#setup.calendar }, spots);
    return equity ? { ...results, equity } : results;
  }

  /** The curve and the fair values, with the verdict on every quote behind them. */
  check(
    fed: TickSnapshot,
    { parity, spots, previous }: { parity: QuotedParity[]; spots: ImpliedSpots; previous?: Curve },
  ): CheckedTicks {
    const ticks = this.#past.addTo(fed);
    const [{ calendar, desk }, products] = [this.#setup, this.products];
    const market = { ticks, calendar, forwards: forwardCurve({ ticks, parity, calendar }) };
    const curve = fitCurve({ ...market, settings: desk.fit, previous });
    const values = valueProducts({ ...market, products, previous: this.#values });
    const checked = checkTicks({ ...market, parity, spots, curve, values });
    // An acceleration is remembered all day, so a slip must not count as one.
    this.#values = checked.values.flatMap((value) =>
      value.flaggedInputs?.some(({ kind, status }) => kind === 'future' && status === 'degraded')
        ? this.#values.filter(({ symbol }) => symbol === value.symbol)
        : value,
    );
    return checked;
  }
}

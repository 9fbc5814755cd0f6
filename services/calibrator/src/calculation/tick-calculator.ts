import { forwardCurve, type ParityForward } from '@vixd/chains';
import { productTable, valueProducts } from '@vixd/etp';
import { fitCurve } from '@vixd/local-vol';
import type { Calendar, TickSnapshot } from '@vixd/market';
import type { Assessed, Curve, Etp } from '@vixd/records';
import type { DeskConfig } from '@vixd/runtime';

export interface TickResults {
  curve: Assessed<Curve>;
  [product: `etp:${string}`]: Assessed<Etp>;
}

/** The arithmetic that follows every tick: θ(t) and the products' fair values. */
export class TickCalculator {
  readonly #desk: DeskConfig;
  readonly #calendar: Calendar;
  readonly #products: ReturnType<typeof productTable>;
  #curve: Curve | undefined;
  #values: Assessed<Etp>[] = [];

  constructor(desk: DeskConfig, calendar: Calendar) {
    this.#desk = desk;
    this.#calendar = calendar;
    this.#products = productTable(desk.etp);
  }

  /** `parity` comes from the last look at the options, and stands in for missing futures. */
  calculate(ticks: TickSnapshot, parity: ParityForward[]): TickResults {
    const [calendar, settings, products] = [this.#calendar, this.#desk.fit, this.#products];
    const market = { ticks, calendar, forwards: forwardCurve({ ticks, parity, calendar }) };
    const curve = fitCurve({ ...market, settings, previous: this.#curve });
    this.#curve = curve;
    this.#values = valueProducts({ ...market, products, previous: this.#values });
    const results: TickResults = { curve };
    for (const value of this.#values) results[`etp:${value.symbol}`] = value;
    return results;
  }
}

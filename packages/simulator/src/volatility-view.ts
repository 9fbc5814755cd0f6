import { MINUTE_MS, yearsBetween, type Calendar, type Instant } from '@vixd/market';
import type { Conventions } from './conventions.ts';
import { exposureOf, type Exposure, type Leg } from './exposure.ts';
import type { FactorPath } from './factor-path.ts';
import type { Dynamics } from './regime.ts';

/** How often market makers revise their view of the volatility of volatility. */
const REMARK_MS = MINUTE_MS;

/** What every underlying's options are priced from. */
export interface PricingMarket {
  calendar: Calendar;
  path: FactorPath;
  conventions: Conventions;
  view: VolatilityView;
  spreadScale: number;
}

/** How much the market makers expect the futures to move. */
export class VolatilityView {
  readonly #dynamics: Dynamics;
  readonly #path: FactorPath;
  readonly #conventions: Conventions;
  #activity = 1;
  #revisedAt: Instant = -Infinity;

  constructor(dynamics: Dynamics, path: FactorPath, conventions: Conventions) {
    this.#dynamics = dynamics;
    this.#path = path;
    this.#conventions = conventions;
  }

  get revisedAt(): Instant {
    return this.#revisedAt;
  }

  /** Whether the view was due for revision. */
  revise(): boolean {
    if (this.#path.time < this.#revisedAt + REMARK_MS) return false;
    this.#activity = this.#path.activity;
    this.#revisedAt = this.#path.time;
    return true;
  }

  /** A basket's exposure at each time up to `until`, at the variance clock's mean pace to then. */
  exposures(legsAt: (time: Instant) => Leg[], until: Instant): (time: Instant) => Exposure {
    const now = this.#path.time;
    const pace = this.#conventions.clock.years(now, until) / yearsBetween(now, until);
    return (time) => exposureOf(legsAt(time), time, this.#dynamics, this.#activity * pace);
  }
}

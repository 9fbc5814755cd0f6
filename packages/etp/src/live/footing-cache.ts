import {
  MINUTE_MS,
  type Calendar,
  type Closes,
  type IsoDate,
  type TickSnapshot,
} from '@vixd/market';
import type { FuturesIndex } from '@vixd/records';
import { IndexHistory } from '../index-history.ts';
import type { Product } from '../terms.ts';
import { closeToStandOn } from './anchor.ts';
import { footingOf, type Footing } from './footing.ts';
import { indexFootingOf, type IndexFooting } from './index-footing.ts';
import { isSameSession, sessionAt, type Session } from './session.ts';

/** The footings under one set of closes, kept because the date arithmetic costs more than a tick. */
export class FootingCache {
  static readonly #byCloses = new WeakMap<Closes, FootingCache>();

  readonly #calendar: Calendar;
  readonly #rate: number;
  readonly #navs: Closes['navs'];
  readonly #histories: Record<FuturesIndex, IndexHistory>;
  readonly #byIndex = new Map<string, IndexFooting>();
  readonly #byProduct = new Map<Product, Footing>();
  #minute: number;
  #session: Session;

  static at(ticks: TickSnapshot, calendar: Calendar): FootingCache {
    let footings = FootingCache.#byCloses.get(ticks.closes);
    if (!footings || footings.#calendar !== calendar || footings.#rate !== ticks.rate) {
      footings = new FootingCache(ticks, calendar);
      FootingCache.#byCloses.set(ticks.closes, footings);
    }
    footings.#moveTo(ticks);
    return footings;
  }

  private constructor({ closes, rate, marketTime }: TickSnapshot, calendar: Calendar) {
    this.#calendar = calendar;
    this.#rate = rate;
    this.#navs = closes.navs;
    this.#histories = {
      'short-term': new IndexHistory('short-term', { calendar, closes, rate }),
      'mid-term': new IndexHistory('mid-term', { calendar, closes, rate }),
    };
    this.#minute = Math.floor(marketTime / MINUTE_MS);
    this.#session = sessionAt(calendar, marketTime);
  }

  get session(): Session {
    return this.#session;
  }

  of(product: Product): Footing {
    let footing = this.#byProduct.get(product);
    if (!footing) {
      const navs = this.#navs[product.symbol] ?? [];
      const history = this.#histories[product.index];
      const closeDate = closeToStandOn(history, this.#session, navs);
      footing = footingOf(product, this.#indexAt(history, closeDate), navs);
      this.#byProduct.set(product, footing);
    }
    return footing;
  }

  #indexAt(history: IndexHistory, closeDate: IsoDate): IndexFooting {
    const key = `${history.index} ${closeDate}`;
    const index = this.#byIndex.get(key) ?? indexFootingOf(history, this.#session, closeDate);
    this.#byIndex.set(key, index);
    return index;
  }

  #moveTo({ marketTime }: TickSnapshot): void {
    const minute = Math.floor(marketTime / MINUTE_MS);
    if (minute === this.#minute) return;
    this.#minute = minute;
    const session = sessionAt(this.#calendar, marketTime);
    if (isSameSession(session, this.#session)) return;
    this.#session = session;
    this.#byIndex.clear();
    this.#byProduct.clear();
  }
}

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
import { productCloseOf, type ProductClose } from './product-close.ts';
import { indexCloseOf, type IndexClose } from './index-close.ts';
import { isSameSession, sessionAt, type Session } from './session.ts';

/** The lastCloses under one set of closes, kept because the date arithmetic costs more than a tick. */
export class CloseCache {
  static readonly #byCloses = new WeakMap<Closes, CloseCache>();

  readonly #calendar: Calendar;
  readonly #rate: number;
  readonly #navs: Closes['navs'];
  readonly #histories: Record<FuturesIndex, IndexHistory>;
  readonly #byIndex = new Map<string, IndexClose>();
  readonly #byProduct = new Map<Product, ProductClose>();
  #minute: number;
  #session: Session;

  static at(ticks: TickSnapshot, calendar: Calendar): CloseCache {
    let lastCloses = CloseCache.#byCloses.get(ticks.closes);
    if (!lastCloses || lastCloses.#calendar !== calendar || lastCloses.#rate !== ticks.rate) {
      lastCloses = new CloseCache(ticks, calendar);
      CloseCache.#byCloses.set(ticks.closes, lastCloses);
    }
    lastCloses.#moveTo(ticks);
    return lastCloses;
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

  of(product: Product): ProductClose {
    let atClose = this.#byProduct.get(product);
    if (!atClose) {
      const navs = this.#navs[product.symbol] ?? [];
      const history = this.#histories[product.index];
      const closeDate = closeToStandOn(history, this.#session, navs);
      atClose = productCloseOf(product, this.#indexAt(history, closeDate), navs);
      this.#byProduct.set(product, atClose);
    }
    return atClose;
  }

  #indexAt(history: IndexHistory, closeDate: IsoDate): IndexClose {
    const key = `${history.index} ${closeDate}`;
    const index = this.#byIndex.get(key) ?? indexCloseOf(history, this.#session, closeDate);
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

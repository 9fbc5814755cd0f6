import type { DeskContext } from '@vixd/desk';
import {
  baselineSchema,
  marketStateSchema,
  updateBaseline,
  type Baseline,
  type MarketState,
} from '@vixd/portfolio';
import { riskStateKey } from '@vixd/records';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { MirroredValue } from './mirrored-value.ts';

/** The last market before the close is large and changes with every fit, so it is stored seldom. */
const CLOSING_INTERVAL_MS = 10_000;

/** What the service must remember of the market: where profit starts, and which barriers are hit. */
export class TradingDay {
  readonly #context: DeskContext;
  readonly #baseline: MirroredValue<Baseline>;
  readonly #closing: MirroredValue<MarketState>;
  readonly #touched: MirroredValue<string[]>;
  #unsavedClosing: MarketState | undefined;
  #closingSavedAt = -Infinity;

  constructor(context: DeskContext, role: string) {
    const key = (part: string): string => riskStateKey(role, part);
    this.#context = context;
    this.#baseline = new MirroredValue(key('baseline'), baselineSchema);
    this.#closing = new MirroredValue(key('closing'), marketStateSchema);
    this.#touched = new MirroredValue(key('touched'), z.array(z.string()));
  }

  /** The ids of the barrier options whose barriers have been touched. */
  get touched(): string[] {
    return this.#touched.value ?? [];
  }

  /** Whether the list changed. */
  setTouched(ids: string[]): boolean {
    if (ids.join() === this.touched.join()) return false;
    this.#touched.set(ids, this.#context.now());
    return true;
  }

  /** Takes in the newest market, and gives the day's baseline: the same object until it changes. */
  observe(now: MarketState): Baseline {
    const { calendar } = this.#context;
    const held = this.#baseline.value;
    // A calibrator that has no quotes yet does not know the date either.
    if (!hasPrices(now)) return held ?? updateBaseline({ now, calendar });
    const tradeDate = calendar.tradeDate(now.time);
    if (tradeDate !== held?.tradeDate) this.saveClosing();
    const baseline = updateBaseline({ now, held, closing: this.#closing.value, calendar });
    if (baseline !== held) this.#baseline.set(baseline, this.#context.now());
    if (now.time <= calendar.closeTime(tradeDate)) this.#unsavedClosing = now;
    return baseline;
  }

  saveClosing(): void {
    if (!this.#unsavedClosing) return;
    this.#closingSavedAt = this.#context.now();
    this.#closing.set(this.#unsavedClosing, this.#closingSavedAt);
    this.#unsavedClosing = undefined;
  }

  /** `revisions` are those stored at `keys`. */
  async sync(redis: Redis, revisions: readonly number[]): Promise<void> {
    if (this.#context.now() - this.#closingSavedAt >= CLOSING_INTERVAL_MS) this.saveClosing();
    await Promise.all(this.#values.map((one, index) => one.sync(redis, revisions[index])));
  }

  get keys(): string[] {
    return this.#values.map(({ key }) => key);
  }

  get #values(): MirroredValue<unknown>[] {
    return [this.#baseline, this.#closing, this.#touched];
  }
}

function hasPrices({ curve, products, surfaces }: MarketState): boolean {
  const isPriced = Object.values(products).some(({ price }) => price !== null);
  return curve.points.length > 0 || isPriced || Object.values(surfaces).some(Boolean);
}

import type { DeskContext } from '@vixd/desk';
import {
  baselineSchema,
  marketStateSchema,
  positionLogSchema,
  type Baseline,
  type DayFollower,
  type Instrument,
  type MarketState,
  type Observed,
  type PositionLog,
} from '@vixd/portfolio';
import { riskStateKey } from '@vixd/records';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { MirroredValue } from './mirrored-value.ts';

/** The last market before the close is large and changes with every fit, so it is stored seldom. */
const CLOSING_INTERVAL_MS = 10_000;

/** What the service must remember of the day: where profit starts, barriers hit and rows closed. */
export class TradingDay {
  readonly #context: DeskContext;
  readonly #follower: DayFollower;
  readonly #baseline: MirroredValue<Baseline>;
  readonly #closing: MirroredValue<MarketState>;
  readonly #touched: MirroredValue<string[]>;
  readonly #positionLog: MirroredValue<PositionLog>;
  #unsavedClosing: MarketState | undefined;
  #closingSavedAt = -Infinity;

  constructor(context: DeskContext, role: string, follower: DayFollower) {
    const key = (part: string): string => riskStateKey(role, part);
    this.#context = context;
    this.#follower = follower;
    this.#baseline = new MirroredValue(key('baseline'), baselineSchema);
    this.#closing = new MirroredValue(key('closing'), marketStateSchema);
    this.#touched = new MirroredValue(key('touched'), z.array(z.string()));
    this.#positionLog = new MirroredValue(key('positions'), positionLogSchema);
  }

  get positionLog(): PositionLog | undefined {
    return this.#positionLog.value;
  }

  set positionLog(log: PositionLog) {
    this.#positionLog.set(log, this.#context.now());
  }

  /** Takes in the newest market. `hasChanged` if something should be stored at once. */
  async observe(
    now: MarketState,
    barriers: readonly Instrument[] | undefined,
  ): Promise<Observed & { hasChanged: boolean }> {
    const memory = {
      baseline: this.#baseline.value,
      closing: this.#unsavedClosing ?? this.#closing.value,
      touched: this.#touched.value ?? [],
    };
    const observed = await this.#follower.observe(memory, now, barriers);
    const { baseline, closing, touched } = observed;
    const isNewStart = baseline !== memory.baseline && closing !== undefined;
    const isNewTouch = touched.join() !== memory.touched.join();
    if (isNewStart) this.#baseline.set(baseline, this.#context.now());
    if (isNewTouch) this.#touched.set(touched, this.#context.now());
    if (closing !== memory.closing) this.#unsavedClosing = closing;
    return { ...observed, hasChanged: isNewStart || isNewTouch };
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
    return [this.#baseline, this.#closing, this.#touched, this.#positionLog];
  }
}

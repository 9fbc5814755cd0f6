import { setTimeout as sleep } from 'node:timers/promises';
import type { DeskContext } from '@vixd/desk';
import type { ReplayControl } from '@vixd/feed';
import { readMoment } from '@vixd/formats';
import { InputError, isoTime, newYorkDate, type Instant } from '@vixd/market';
import { KEY_PREFIX, POSITIONS_KEY, QUOTE_STORE_KEYS, REPLAY_CHANNELS } from '@vixd/records';
import type { RunningService } from '@vixd/service';
import { connectRedis, openRedis } from '@vixd/store';
import { z } from 'zod';

export const replayRequestSchema = z.object({
  id: z.string(),
  action: z.enum(['status', 'pause', 'resume', 'seek']),
  time: z.string().optional(),
});
export type ReplayRequest = z.infer<typeof replayRequestSchema>;

export interface ReplayReply {
  id: string;
  state: 'playing' | 'paused' | 'ended';
  /** Of the last quote sent. */
  time: string | null;
  refusal?: string;
}

/** Takes the services that rest on the quote store, in the order that they start. */
export interface Stage {
  add<Service extends RunningService>(name: string, service: Service): Service;
}

interface ReplayParts {
  control: ReplayControl;
  usesKafka: boolean;
  /** Starts those services, and last a feed of a new pass. */
  start: (stage: Stage) => Promise<void>;
}

const POLL_MS = 20;

/**
 * Runs a replay's services, and obeys `vixd replay`. The quote store and the day's profit only ever
 * move on, so going back starts the services again on an emptied Redis and hurries to that time.
 */
export class Replay implements RunningService, Stage {
  readonly #context: DeskContext;
  readonly #parts: ReplayParts;
  readonly #services: [name: string, service: RunningService][] = [];
  readonly #redis: ReturnType<typeof connectRedis>;
  readonly #listener: ReturnType<typeof connectRedis>;
  #turn: Promise<unknown> = Promise.resolve();
  #ownMetrics: string[] = [];
  /** Why it cannot go back. */
  #oneWay: string | undefined;
  #isStopping = false;

  constructor(context: DeskContext, parts: ReplayParts) {
    [this.#context, this.#parts] = [context, parts];
    this.#redis = connectRedis(context);
    this.#listener = connectRedis(context, { autoResubscribe: false });
  }

  async start(): Promise<void> {
    const redis = await openRedis(this.#context.settings);
    const held = await redis.hlen(QUOTE_STORE_KEYS.quotes).finally(() => redis.disconnect());
    if (this.#parts.usesKafka) this.#oneWay = 'Kafka keeps the later quotes';
    else if (held > 0) this.#oneWay = 'its Redis held other quotes before it began';
    await (this.#turn = this.#startServices());
    const listen = (): Promise<unknown> =>
      this.#listener.subscribe(REPLAY_CHANNELS.requests).catch(() => undefined);
    this.#listener.on('ready', () => void listen());
    this.#listener.on('message', (_: string, text: string) => {
      this.#turn = this.#turn
        .then(() => this.#answer(replayRequestSchema.parse(JSON.parse(text))))
        .catch((err: unknown) => this.#context.log.warn({ err }, 'A replay request failed'));
    });
    await listen();
  }

  add<Service extends RunningService>(name: string, service: Service): Service {
    this.#services.push([name, service]);
    return service;
  }

  problems(): string[] {
    return this.#services.flatMap(([name, service]) =>
      service.problems().map((problem) => `${name}: ${problem}`),
    );
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#listener.disconnect();
    await this.#turn.catch(() => undefined);
    await this.#stopServices();
    this.#redis.disconnect();
  }

  async #answer({ id, action, time: text = '' }: ReplayRequest): Promise<void> {
    const { control } = this.#parts;
    if (this.#isStopping) return;
    let refusal: string | undefined;
    if (action === 'pause' || action === 'resume') control.isPaused = action === 'pause';
    try {
      const day = control.time === undefined ? undefined : newYorkDate(control.time);
      const { calendar } = this.#context;
      if (action === 'seek') await this.#seek(readMoment(text, 'The time', { day, calendar }));
    } catch (error) {
      refusal = (error as Error).message;
      if (!(error instanceof InputError)) this.#context.log.error({ err: error }, 'A move failed');
    }
    const state = control.hasEnded ? 'ended' : control.isPaused ? 'paused' : 'playing';
    const time = control.time === undefined ? null : isoTime(control.time);
    const reply: ReplayReply = { id, state, time, refusal };
    await this.#redis.publish(REPLAY_CHANNELS.replies, JSON.stringify(reply));
  }

  async #seek(time: Instant): Promise<void> {
    const { control } = this.#parts;
    const goesBack = time < (control.time ?? -Infinity);
    if (goesBack && this.#oneWay) {
      throw new InputError(`This replay cannot go back, because ${this.#oneWay}.`);
    }
    if (goesBack) {
      await this.#stopServices();
      for (const name of this.#ownMetrics) this.#context.metrics.removeSingleMetric(name);
      const keys = (await this.#redis.keys(`${KEY_PREFIX}*`)).filter(
        (key) => key !== POSITIONS_KEY,
      );
      if (keys.length > 0) await this.#redis.del(keys);
    }
    control.moveTo(time);
    if (goesBack) await this.#startServices();
    while (control.isMoving && !this.#isStopping) await sleep(POLL_MS);
  }

  async #startServices(): Promise<void> {
    const names = (): string[] => this.#context.metrics.getMetricsAsArray().map(({ name }) => name);
    const others = names();
    await this.#parts.start(this);
    this.#ownMetrics = names().filter((name) => !others.includes(name));
  }

  async #stopServices(): Promise<void> {
    for (const [service, running] of this.#services.splice(0).reverse()) {
      await running
        .stop()
        .catch((err: unknown) => this.#context.log.warn({ service, err }, 'Unclean stop'));
    }
  }
}

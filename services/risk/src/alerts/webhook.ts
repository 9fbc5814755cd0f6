import { DAY_MS, isoTime } from '@vixd/market';
import {
  parseWebhookReport,
  WEBHOOK_KEYS,
  WEBHOOK_ROLE,
  type Alert,
  type WebhookReport,
} from '@vixd/records';
import { Lane, type ServiceContext } from '@vixd/service';
import { Lease, Script } from '@vixd/store';
import { Counter, Gauge, type Registry } from 'prom-client';
import { STREAM_LENGTH, type AlertLedger } from './ledger.ts';
import { WebhookMarks } from './webhook-marks.ts';
import { deliveryId, webhookBody, type WebhookFormat } from './webhook-message.ts';
import { post, type PostFailure } from './webhook-post.ts';

const TURN_MS = 500;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;
/** A post that is under way at a stop may finish, so that it is marked and not sent again. */
const STOP_GRACE_MS = 4000;

const REPORT = new Script<number>(`
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
redis.call('SET', KEYS[2], ARGV[2])
return 1`);

export interface WebhookTarget {
  url: string;
  format: WebhookFormat;
}

interface WebhookMetrics {
  posts: Counter<'result'>;
  waiting: Gauge;
}

export function webhookMetrics(registry: Registry): WebhookMetrics {
  const registers = [registry];
  const posts = new Counter({
    name: 'vixd_risk_webhook_posts_total',
    help: 'Posts of alerts that were sent or failed, and alerts that were given up',
    labelNames: ['result'],
    registers,
  });
  for (const result of ['sent', 'failed', 'given-up']) posts.inc({ result }, 0);
  const help = 'Alerts that have yet to be posted';
  return { posts, waiting: new Gauge({ name: 'vixd_risk_webhook_waiting', help, registers }) };
}

/** An outage is waited out. An answer that may be about one alert must not hold up the rest for long. */
function mostTries({ status }: PostFailure): number {
  if (status === undefined || status > 500 || [408, 425, 429].includes(status)) return Infinity;
  return status === 500 ? 15 : 4;
}

/** Posts the ledger's alerts in order, whichever process raised them, while it holds its lease. */
export class Webhook {
  readonly #context: ServiceContext;
  readonly #target: WebhookTarget;
  readonly #ledger: AlertLedger;
  readonly #marks = new WebhookMarks();
  readonly #lease: Lease;
  readonly #lane: Lane;
  readonly #timer: NodeJS.Timeout;
  readonly #stopping = new AbortController();
  readonly #startedAt: number;
  readonly #metrics: WebhookMetrics;
  #waiting: Alert[] = [];
  #seenRevision: string | undefined;
  #report: WebhookReport = { waiting: 0 };
  #reportEpoch: string | undefined;
  #reported = '';
  /** The failures of the alert at the head of the queue. */
  #failed = { id: '', tries: 0, retryAt: 0 };

  constructor(
    context: ServiceContext,
    target: WebhookTarget,
    ledger: AlertLedger,
    metrics: WebhookMetrics,
  ) {
    this.#context = context;
    this.#target = target;
    this.#ledger = ledger;
    this.#startedAt = context.now();
    this.#metrics = metrics;
    this.#lane = new Lane({
      run: () => this.#turn(),
      onError: (error) =>
        context.log.warn({ cause: (error as Error).message }, "Could not keep the webhook's place"),
    });
    this.#lease = new Lease(context, WEBHOOK_ROLE, { onAcquired: () => this.#lane.request() });
    this.#timer = setInterval(() => this.#lane.request(), TURN_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    const grace = setTimeout(() => this.#stopping.abort(), STOP_GRACE_MS);
    await this.#lane.stop();
    clearTimeout(grace);
    await this.#lease.stop();
  }

  /** A process that stands by keeps the marks too. While nothing waits, a turn asks nothing of Redis. */
  async #turn(): Promise<void> {
    const { redis, epoch } = this.#lease;
    const { revision } = this.#ledger;
    if (redis.status !== 'ready' || revision === undefined) return;
    const isIdle = revision === this.#seenRevision && this.#waiting.length === 0;
    if (isIdle && epoch === this.#reportEpoch) return;

    if (epoch !== undefined && epoch !== this.#reportEpoch) {
      const { notBefore, givenUp } = parseWebhookReport(await redis.get(WEBHOOK_KEYS.report)) ?? {};
      this.#report = { notBefore, givenUp, ...this.#report };
      this.#reported = '';
    }
    if (epoch === undefined) this.#report = { waiting: 0 };
    this.#reportEpoch = epoch;
    await this.#refresh(epoch !== undefined);
    this.#seenRevision = revision;
    if (epoch === undefined) return;

    await this.#tell(epoch);
    const [alert] = this.#waiting;
    const retryAt = Math.max(this.#failed.retryAt, Date.parse(this.#report.notBefore ?? '') || 0);
    if (!alert || this.#context.now() < retryAt) return;
    if ((await redis.get(this.#lease.key)) !== epoch) return this.#lease.forfeit(epoch);
    await this.#deliver(alert);
    await this.#refresh(true);
    await this.#tell(epoch);
    this.#lane.request();
  }

  async #refresh(isPosting: boolean): Promise<void> {
    const stream = this.#ledger.recent(STREAM_LENGTH).reverse();
    const earlier = stream.filter(({ at }) => Date.parse(at) < this.#startedAt);
    await this.#marks.sync(this.#lease.redis, earlier);
    if (isPosting) {
      const streamed = new Set(stream.map(({ id }) => id));
      const isFull = stream.length === STREAM_LENGTH;
      for (const alert of this.#waiting.filter(({ id }) => isFull && !streamed.has(id))) {
        this.#giveUp(alert, `${STREAM_LENGTH} later alerts were waiting`);
      }
      const tooOld = this.#context.now() - DAY_MS;
      for (const alert of stream.filter(({ at }) => Date.parse(at) < tooOld)) {
        this.#giveUp(alert, 'it could not be posted within a day');
      }
    }
    this.#waiting = stream.filter((alert) => !this.#marks.isDone(alert));
    this.#metrics.waiting.set(this.#waiting.length);
  }

  async #deliver(alert: Alert): Promise<void> {
    const { log, now } = this.#context;
    const id = deliveryId(alert);
    const failure = await post(this.#target.url, {
      body: webhookBody(alert, this.#target.format),
      idempotencyKey: id,
      signal: this.#stopping.signal,
      now,
    });
    this.#metrics.posts.inc({ result: failure ? 'failed' : 'sent' });
    this.#report.failure = failure?.cause;
    this.#report.notBefore = failure?.retryAfterMs
      ? isoTime(now() + failure.retryAfterMs)
      : undefined;
    if (!failure) return this.#marks.add(alert);

    const tries = this.#failed.id === id ? this.#failed.tries + 1 : 1;
    log.warn({ alert: alert.id, tries, cause: failure.cause }, 'Could not post to the webhook');
    if (tries >= mostTries(failure)) return this.#giveUp(alert, failure.cause);
    const waitMs = Math.min(FIRST_RETRY_MS * 2 ** (tries - 1), LONGEST_RETRY_MS);
    this.#failed = { id, tries, retryAt: now() + waitMs };
  }

  #giveUp(alert: Alert, cause: string): void {
    if (this.#marks.isDone(alert)) return;
    this.#marks.add(alert);
    const now = this.#context.now();
    const { count = 0, at = '' } = this.#report.givenUp ?? {};
    const earlier = now - Date.parse(at) < DAY_MS ? count : 0;
    this.#report.givenUp = { count: earlier + 1, at: isoTime(now), cause };
    this.#metrics.posts.inc({ result: 'given-up' });
    this.#context.log.error({ alert: alert.id, cause }, 'Gave up posting an alert to the webhook');
  }

  /** Leaves what `vixd status` and the next holder need. */
  async #tell(epoch: string): Promise<void> {
    const waiting = this.#waiting.length;
    if (waiting === 0) this.#report.failure = undefined;
    const text = JSON.stringify({ ...this.#report, waiting });
    if (text === this.#reported) return;
    await REPORT.run(this.#lease.redis, [this.#lease.key, WEBHOOK_KEYS.report], [epoch, text]);
    this.#reported = text;
  }
}

import { randomBytes } from 'node:crypto';
import { leaseKey } from '@vixd/records';
import { Lane, type ServiceContext } from '@vixd/service';
import type { Redis } from 'ioredis';
import { connectRedis } from './connection.ts';
import { Script } from './script.ts';

/**
 * Renews the current epoch, or starts the proposed one if the lease is free or left over from this
 * process. Renewal is a SET, which a full Redis refuses: a holder that cannot write must lapse.
 */
const CLAIM = new Script<string>(`
local current, proposed, owner, ttl = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
local held = redis.call('GET', KEYS[1])
if held and string.sub(held, 1, #owner) ~= owner then return '' end
local term = held == current and current or proposed
redis.call('SET', KEYS[1], term, 'PX', ttl)
return term`);

const RELEASE = new Script<number>(`
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
return redis.call('DEL', KEYS[1])`);

const RENEWALS_PER_LEASE = 5;

export interface LeaseEvents {
  /**
   * An epoch has begun, and every record of the role reads as stale until it is published again.
   * Any break, a reconnection included, starts a new epoch, so recovery is the same as start-up.
   */
  onAcquired: () => void;
  onLost?: () => void;
}

/** The right to publish a role's records. One process holds it, and any others stand by. */
export class Lease {
  readonly key: string;
  /** The holder's own connection, which its writes share. */
  readonly redis: Redis;
  readonly #context: ServiceContext;
  readonly #events: LeaseEvents;
  readonly #owner: string;
  readonly #claims: Lane;
  readonly #timer: NodeJS.Timeout;
  #epoch: string | undefined;
  #proposals = 0;
  #fault: string | undefined = 'Redis has not answered yet.';

  constructor(context: ServiceContext, role: string, events: LeaseEvents) {
    this.key = leaseKey(role);
    this.#context = context;
    this.#events = events;
    this.#owner = `${role}/${randomBytes(6).toString('hex')}-`;
    this.#claims = new Lane({
      run: () => this.#claim(),
      onError: (error) => this.#fail(`Redis refused the lease: ${(error as Error).message}`),
    });
    this.redis = connectRedis(context);
    this.redis.on('ready', () => this.#claims.request());
    this.redis.on('close', () => this.#fail('Redis is unreachable.'));
    this.#timer = setInterval(() => this.#claims.request(), this.#ttlMs / RENEWALS_PER_LEASE);
  }

  /** The value of `key` while this process holds the lease. A write must check it in Redis. */
  get epoch(): string | undefined {
    return this.#epoch;
  }

  /** Standing by is not a problem. */
  problems(): string[] {
    return this.#fault === undefined ? [] : [this.#fault];
  }

  /** For a writer that Redis has just told that `epoch` is over. */
  forfeit(epoch: string): void {
    if (epoch !== this.#epoch) return;
    this.#enter(undefined);
    this.#claims.request();
  }

  /** Frees the lease, so that a standby takes over at once. */
  async stop(): Promise<void> {
    clearInterval(this.#timer);
    await this.#claims.stop();
    const epoch = this.#epoch;
    this.#epoch = undefined;
    if (epoch) await RELEASE.run(this.redis, [this.key], [epoch]).catch(() => undefined);
    this.redis.disconnect();
  }

  get #ttlMs(): number {
    return Math.round(this.#context.settings.leaseSeconds * 1000);
  }

  async #claim(): Promise<void> {
    if (this.redis.status !== 'ready') return;
    const proposed = `${this.#owner}${(this.#proposals += 1)}`;
    const args = [this.#epoch ?? '', proposed, this.#owner, this.#ttlMs];
    const epoch = await CLAIM.run(this.redis, [this.key], args);
    this.#fault = undefined;
    this.#enter(epoch || undefined);
  }

  #fail(fault: string): void {
    this.#fault = fault;
    this.#enter(undefined);
  }

  #enter(epoch: string | undefined): void {
    if (epoch === this.#epoch) return;
    if (this.#epoch !== undefined) {
      this.#epoch = undefined;
      this.#context.log.warn({ lease: this.key, cause: this.#fault }, 'Lost the lease');
      this.#events.onLost?.();
    }
    if (epoch !== undefined) {
      this.#epoch = epoch;
      this.#context.log.info({ lease: this.key }, 'Holding the lease');
      this.#events.onAcquired();
    }
  }
}

import { Redis, type RedisOptions } from 'ioredis';
import { addressOf, namesSentinels } from './address.ts';

/** A frozen server keeps its socket open, so only silence can tell. */
const SILENCE_MS = 4000;

/** While an address still leads to a replica, this paces the attempts to find the primary. */
const LEAST_STAY_MS = 2000;

const retryDelay = (attempt: number): number => Math.min(100 * attempt, 1000);

/** What every connection shares, BullMQ's included: it notices a lost primary, and finds the next. */
export const RECONNECTING = {
  protocol: 2,
  socketTimeout: SILENCE_MS,
  connectTimeout: SILENCE_MS,
  disconnectTimeout: 200,
  retryStrategy: retryDelay,
  reconnectOnError: isReadOnly,
  sentinelRetryStrategy: retryDelay,
  sentinelReconnectStrategy: retryDelay,
  sentinelCommandTimeout: SILENCE_MS / 2,
  // After a planned failover the old primary goes on taking writes, which will be thrown away.
  failoverDetector: true,
} satisfies RedisOptions;

/** This process's ready connections, and since when. */
const readySince = new Map<Redis, number>();

/**
 * A connection that retries for ever but never queues: while Redis is away a command fails at once,
 * so nothing old is replayed afterwards. Wait for its `ready` event, which follows each reconnection.
 */
export function connect(given: RedisOptions, url?: string): Redis {
  const options: RedisOptions = {
    ...RECONNECTING,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    reconnectOnError(error) {
      if (isReadOnly(error)) leaveServerOf(redis);
      return false;
    },
    ...given,
  };
  const redis = create(options, url);
  return redis
    .on('ready', () => readySince.set(redis, performance.now()))
    .on('close', () => readySince.delete(redis));
}

/**
 * Has every connection to this one's server look its address up again. Only a writer is told of a
 * demotion, and the readers beside it would stay with the old primary for good.
 */
export function leaveServerOf(witness: Redis): void {
  const serverOf = ({ stream }: Redis): string => `${stream.remoteAddress} ${stream.remotePort}`;
  const server = serverOf(witness);
  for (const [redis, since] of readySince) {
    if (serverOf(redis) !== server || performance.now() - since < LEAST_STAY_MS) continue;
    readySince.delete(redis);
    if (!redis.stream.writableEnded) redis.disconnect(true);
  }
}

/** The fields of a section of `INFO`. None if the server does not tell. */
export async function readInfo(
  redis: Redis,
  section: string,
): Promise<Record<string, string | undefined>> {
  const text = await redis.info(section).catch(() => '');
  return Object.fromEntries(text.split('\r\n').map((line) => line.split(':') as [string, string]));
}

function create(options: RedisOptions, url: string | undefined): Redis {
  if (url === undefined) return new Redis(options);
  if (!namesSentinels(url)) return new Redis(url, options);
  return new Redis({
    ...addressOf(url, typeof options.tls === 'object' ? options.tls : {}),
    ...options,
  });
}

function isReadOnly({ message }: Error): boolean {
  // Before Redis 7, a script's error has a preamble.
  return /\bREADONLY\b/.test(message);
}

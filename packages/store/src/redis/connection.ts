import { readFileSync } from 'node:fs';
import { InputError } from '@vixd/market';
import { variableName, withoutCredentials, type Logger, type Settings } from '@vixd/service';
import { Redis, type RedisOptions } from 'ioredis';

/** A frozen server keeps its socket open, so only silence can tell. */
const SOCKET_TIMEOUT_MS = 4000;

type RedisAddress = Pick<RedisOptions, 'host' | 'port' | 'db' | 'username' | 'password' | 'tls'> & {
  protocol: 2;
  retryStrategy: (attempt: number) => number;
};

type PemSetting = 'redisCaFile' | 'redisCertFile' | 'redisKeyFile';

/** How to reach Redis: address, credentials and TLS. For BullMQ and the subscriber as well. */
export function redisOptions(settings: Settings): RedisAddress {
  const url = new URL(settings.redisUrl);
  const pem = (field: PemSetting): Buffer | undefined => readPem(field, settings[field]);
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)) || 0,
    username: decodeURIComponent(url.username) || undefined,
    password: settings.redisPassword ?? (decodeURIComponent(url.password) || undefined),
    tls:
      url.protocol === 'rediss:'
        ? { ca: pem('redisCaFile'), cert: pem('redisCertFile'), key: pem('redisKeyFile') }
        : undefined,
    protocol: 2,
    retryStrategy: (attempt) => Math.min(100 * attempt, 1000),
  };
}

/**
 * A connection that retries for ever but never queues: while Redis is away a command fails at once,
 * so nothing old is replayed afterwards. Wait for its `ready` event, which follows each reconnection.
 */
export function connectRedis(
  { settings, log }: { settings: Settings; log: Logger },
  overrides: RedisOptions = {},
): Redis {
  const redis = new Redis({
    ...redisOptions(settings),
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    socketTimeout: SOCKET_TIMEOUT_MS,
    disconnectTimeout: 200,
    ...overrides,
  });
  let lastCause = '';
  redis.on('ready', () => (lastCause = ''));
  redis.on('error', (error: Error) => {
    // Closing a connection in the middle of its handshake is no outage.
    if (redis.stream?.writableEnded) return;
    const cause = causeOf(error);
    if (cause !== lastCause) log.warn({ cause }, 'Redis is unreachable; retrying');
    lastCause = cause;
  });
  return redis;
}

/** One connection for a one-off command. Fails with a plain sentence if Redis does not answer. */
export async function openRedis(settings: Settings): Promise<Redis> {
  const redis = new Redis({
    ...redisOptions(settings),
    lazyConnect: true,
    retryStrategy: null,
    connectTimeout: SOCKET_TIMEOUT_MS,
    socketTimeout: SOCKET_TIMEOUT_MS,
  });
  let firstError: Error | undefined;
  redis.on('error', (error: Error) => (firstError ??= error));
  try {
    await redis.connect();
    await redis.ping();
    return redis;
  } catch (error) {
    redis.disconnect();
    const address = withoutCredentials(settings.redisUrl);
    const cause = causeOf(firstError ?? (error as Error));
    throw new Error(`Redis at ${address} does not answer: ${cause}`, { cause: error });
  }
}

function causeOf(error: NodeJS.ErrnoException): string {
  return error.message || (error.code ?? error.name);
}

function readPem(field: PemSetting, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch {
    throw new InputError(`${variableName(field)} is "${path}", which cannot be read.`);
  }
}

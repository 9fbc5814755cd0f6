import { InputError } from '@vixd/market';
import {
  readSettingFile,
  variableName,
  withoutCredentials,
  type Logger,
  type Settings,
} from '@vixd/service';
import { addressOf, connect, type RedisAddress } from '@vixd/subscriber';
import type { Redis, RedisOptions } from 'ioredis';

type PemSetting = 'redisCaFile' | 'redisCertFile' | 'redisKeyFile';

/** Where Redis is, and how to be let in. For BullMQ and the subscriber as well. */
export function redisOptions(
  settings: Settings,
): RedisAddress & Pick<RedisOptions, 'sentinelUsername' | 'sentinelPassword'> {
  const pem = (field: PemSetting): Buffer | undefined =>
    settings.redisUrl.startsWith('rediss') ? readSettingFile(field, settings[field]) : undefined;
  const tls = { ca: pem('redisCaFile'), cert: pem('redisCertFile'), key: pem('redisKeyFile') };
  try {
    const address = addressOf(settings.redisUrl, tls);
    return {
      ...address,
      password: settings.redisPassword ?? address.password,
      sentinelUsername: settings.redisSentinelUsername,
      sentinelPassword: settings.redisSentinelPassword,
    };
  } catch (error) {
    throw new InputError(`The Redis URL cannot be read. ${(error as Error).message}`);
  }
}

/** A service's connection, which logs each new cause of an outage. See `connect`. */
export function connectRedis(
  { settings, log }: { settings: Settings; log: Logger },
  overrides: RedisOptions = {},
): Redis {
  const redis = connect({ ...redisOptions(settings), ...overrides });
  let lastCause = '';
  redis.on('ready', () => (lastCause = ''));
  redis.on('error', (error: Error) => {
    // Closing a connection in the middle of its handshake is no outage.
    if (redis.stream?.writableEnded && redis.status !== 'connecting') return;
    const cause = causeOf(error);
    if (cause !== lastCause) log.warn({ cause }, 'Redis is unreachable; retrying');
    lastCause = cause;
  });
  return redis;
}

/** One connection for a one-off command. Fails with a plain sentence if Redis does not answer. */
export async function openRedis(settings: Settings): Promise<Redis> {
  const once = { lazyConnect: true, retryStrategy: null, failoverDetector: false };
  const redis = connect({ ...redisOptions(settings), ...once, sentinelRetryStrategy: () => null });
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
  // ioredis calls a Sentinel unreachable even when it answered with a refusal.
  const cause = (error.message || (error.code ?? error.name))
    .replace(/^All sentinels are unreachable.*?(Last error: |$)/, 'No Sentinel named a primary: ')
    .replace(/(?<=primary: )Connection is closed/, 'none could be reached');
  if (!cause.includes('NOAUTH')) return cause;
  const field = cause.includes('Sentinel') ? 'redisSentinelPassword' : 'redisPassword';
  return `${cause} Set ${variableName(field)}.`;
}

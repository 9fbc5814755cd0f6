import { commonSettings, readSettings, type Environment, type Settings } from '@vixd/service';
import { openRedis, redisOptions } from '@vixd/store';

/** The variable that holds the password of the private Redis of `vixd up`. Without a token it is open. */
export function privatePasswordVariable(env: Environment): string | undefined {
  if (!env.VIXD_TOKEN?.trim()) return undefined;
  return env.VIXD_REDIS_PASSWORD?.trim() ? 'VIXD_REDIS_PASSWORD' : 'VIXD_TOKEN';
}

/**
 * The settings of a command that talks to a running daemon. In the environment of `vixd up` it is let
 * into that one's Redis. The token is sent only to loopback, and only when a password is asked for.
 */
export async function daemonSettings(redisUrl: string | undefined): Promise<Settings> {
  const { env } = process;
  const settings = readSettings(commonSettings, env, { redisUrl });
  const { host, password } = redisOptions(settings);
  if (password !== undefined || host !== '127.0.0.1' || !privatePasswordVariable(env))
    return settings;
  const needsPassword = await openRedis(settings).then(
    (redis) => void redis.disconnect(),
    (error: Error) => error.message.includes('NOAUTH'),
  );
  return needsPassword ? { ...settings, redisPassword: env.VIXD_TOKEN?.trim() } : settings;
}

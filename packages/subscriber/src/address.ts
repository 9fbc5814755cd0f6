import type { ConnectionOptions } from 'node:tls';
import type { RedisOptions } from 'ioredis';

export type RedisAddress = Pick<
  RedisOptions,
  | 'host'
  | 'port'
  | 'db'
  | 'username'
  | 'password'
  | 'sentinels'
  | 'name'
  | 'sentinelTLS'
  | 'enableTLSForSentinelMode'
> & { tls?: ConnectionOptions };

const SENTINEL_URL = /^(rediss?)\+sentinel:\/\/([^/]*@)?([^/@]+)\/([^/?#]+)(\/\d*)?$/;

export function namesSentinels(url: string): boolean {
  return /^rediss?\+sentinel:/.test(url);
}

/**
 * Reads `redis://USER:PASSWORD@HOST:PORT/DB`, or `redis+sentinel://USER:PASSWORD@HOST:PORT,HOST:PORT/NAME/DB`,
 * whose hosts are Sentinels and whose account is the primary's. With `rediss`, `tls` serves them all.
 */
export function addressOf(url: string, tls: ConnectionOptions = {}): RedisAddress {
  if (!namesSentinels(url)) return serverOf(new URL(url), 6379, tls);
  const [, scheme, account = '', hosts = '', name, db = ''] = SENTINEL_URL.exec(url) ?? [];
  const urls = hosts.split(',').map((host) => `${scheme}://${account}${host.trim()}${db}`);
  if (!name || !urls.every((one) => URL.canParse(one) && new URL(one).hostname)) {
    throw new TypeError(
      "A Sentinel URL lists the Sentinels and then the primary's name, as in redis+sentinel://one:26379,two:26379/vixd.",
    );
  }
  const servers = urls.map((one) => serverOf(new URL(one), 26_379, tls));
  const { host, port, ...primary } = servers[0];
  return {
    ...primary,
    name: decodeURIComponent(name),
    sentinels: servers.map(({ host, port }) => ({ host, port })),
    sentinelTLS: primary.tls,
    enableTLSForSentinelMode: primary.tls !== undefined,
  };
}

function serverOf(url: URL, defaultPort: number, tls: ConnectionOptions): RedisAddress {
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || defaultPort),
    db: Number(url.pathname.slice(1)) || 0,
    username: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    tls: url.protocol === 'rediss:' ? tls : undefined,
  };
}

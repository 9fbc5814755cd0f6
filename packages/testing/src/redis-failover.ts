import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, TestProcess } from './processes.ts';
import { startRedis, type RedisServer } from './redis-server.ts';

type Directives = Record<string, string>;

export interface FailoverOptions {
  /** The servers' password, and the Sentinel's own. */
  passwords?: { server: string; sentinel: string };
  /** Files of PEM. With them, every link uses TLS and every client needs a certificate. */
  tls?: { cert: string; key: string; ca: string };
}

export interface FailoverSet {
  url: string;
  primary: RedisServer;
  replica: RedisServer;
  sentinel: TestProcess;
  sentinelPort: number;
  stop(): Promise<void>;
}

/** A primary, its replica and one Sentinel, on loopback. The primary is named `vixd`. */
export async function startFailoverSet({
  passwords,
  tls,
}: FailoverOptions = {}): Promise<FailoverSet> {
  const listenOn = (port: number): Directives =>
    tls
      ? {
          port: '0',
          'tls-port': `${port}`,
          'tls-cert-file': tls.cert,
          'tls-key-file': tls.key,
          'tls-ca-cert-file': tls.ca,
          'tls-replication': 'yes',
        }
      : { port: `${port}` };
  const startServer = async (own: string[]): Promise<RedisServer> => {
    const port = await freePort();
    const directives = {
      ...listenOn(port),
      ...(passwords && { requirepass: passwords.server, masterauth: passwords.server }),
      'repl-diskless-sync-delay': '0',
    };
    const args = Object.entries(directives).flatMap(([name, value]) => [`--${name}`, value]);
    return startRedis([...args, ...own], port);
  };
  const primary = await startServer([]);
  const replica = await startServer(['--replicaof', '127.0.0.1', `${primary.port}`]);
  await replica.process.printed(/sync: Finished with success/);

  const folder = mkdtempSync(join(tmpdir(), 'vixd-sentinel-'));
  const sentinelPort = await freePort();
  const directives = {
    bind: '127.0.0.1',
    dir: folder,
    ...listenOn(sentinelPort),
    'sentinel monitor vixd': `127.0.0.1 ${primary.port} 1`,
    'sentinel down-after-milliseconds vixd': '3000',
    'sentinel failover-timeout vixd': '10000',
    ...(passwords && {
      requirepass: passwords.sentinel,
      'sentinel auth-pass vixd': passwords.server,
    }),
  };
  const config = join(folder, 'sentinel.conf');
  writeFileSync(
    config,
    Object.entries(directives)
      .map((line) => `${line.join(' ')}\n`)
      .join(''),
  );
  const sentinel = new TestProcess('redis-sentinel', [config]);
  await sentinel.printed(/\+slave/);
  return {
    url: `${tls ? 'rediss' : 'redis'}+sentinel://127.0.0.1:${sentinelPort}/vixd`,
    primary,
    replica,
    sentinel,
    sentinelPort,
    async stop() {
      await Promise.all([sentinel.stop('SIGKILL'), primary.stop(), replica.stop()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

// The process behind `startLocalRedis`. It reports its port, and exits when its parent lets go.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createEmbeddedRedis } from './embedded-redis.ts';
import type { RedisOrder } from './local-redis.ts';

const HOST = '127.0.0.1';
const RESTART_DELAY_MS = 1000;

process.on('disconnect', () => process.exit()).on('SIGTERM', () => process.exit());

const [{ preferred, password }] = (await once(process, 'message')) as [RedisOrder];
const realPort = preferred === 'redis-server' ? await startRealServer() : undefined;
process.send?.(
  realPort === undefined
    ? { port: await listen(await createEmbeddedRedis(password)), kind: 'embedded' }
    : { port: realPort, kind: 'redis-server' },
);

async function startRealServer(): Promise<number | undefined> {
  const probe = createServer();
  const port = await listen(probe);
  await once(probe.close(), 'close');
  // In a folder that others can write to, they could leave a dump for Redis to load.
  const dir = mkdtempSync(join(tmpdir(), 'vixd-redis-'));
  process.on('exit', () => rmSync(dir, { recursive: true, force: true }));
  const options = { bind: HOST, port: `${port}`, save: '', dir, requirepass: password ?? '' };
  const lines = Object.entries(options).map(([name, value]) => `${name} ${quoted(value)}\n`);
  return (await launch(lines.join(''))) ? port : undefined;
}

function quoted(value: string): string {
  return `"${Buffer.from(value).toString('hex').replace(/../g, '\\x$&')}"`;
}

/** Resolves to whether it started. One that dies later is started again, empty, on the same port. */
function launch(config: string): Promise<boolean> {
  const server = spawn('redis-server', ['-'], { stdio: ['pipe', 'pipe', 'ignore'] });
  server.stdin.on('error', () => undefined).end(config);
  const kill = (): void => void server.kill('SIGKILL');
  process.on('exit', kill);
  return new Promise((resolve) => {
    let log = '';
    let isUp = false;
    server.stdout.setEncoding('utf8').on('data', (text: string) => {
      isUp ||= /ready to accept connections/i.test((log += text));
      if (isUp) resolve(true);
    });
    server.on('error', () => resolve(false));
    server.on('exit', () => {
      process.off('exit', kill);
      resolve(false);
      if (isUp) void sleep(RESTART_DELAY_MS).then(() => launch(config));
    });
  });
}

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, HOST), 'listening');
  return (server.address() as AddressInfo).port;
}

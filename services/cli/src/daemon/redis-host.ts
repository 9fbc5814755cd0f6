// The process behind `startLocalRedis`. It reports its port, and exits when its parent lets go.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

const HOST = '127.0.0.1';
const RESTART_DELAY_MS = 1000;

process.on('disconnect', () => process.exit()).on('SIGTERM', () => process.exit());

const realPort = process.argv[2] === 'redis-server' ? await startRealServer() : undefined;
process.send?.(
  realPort === undefined
    ? { port: await startEmbeddedServer(), kind: 'embedded' }
    : { port: realPort, kind: 'redis-server' },
);

async function startRealServer(): Promise<number | undefined> {
  const probe = createServer();
  const port = await listen(probe);
  await once(probe.close(), 'close');
  return (await launch(port)) ? port : undefined;
}

/** Resolves to whether it started. One that dies later is started again, empty, on the same port. */
function launch(port: number): Promise<boolean> {
  const options = { bind: HOST, port, save: '', dir: tmpdir(), dbfilename: `vixd-${port}.rdb` };
  const args = Object.entries(options).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  const server = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'ignore'] });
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
      if (isUp) void sleep(RESTART_DELAY_MS).then(() => launch(port));
    });
  });
}

async function startEmbeddedServer(): Promise<number> {
  const core = await import('js-redis-server/core');
  const { server } = new core.Resp2Server({
    server: new core.RedisServerState(),
    executor: core.createRedisCommandExecutor(),
  });
  // Its own listen() binds every interface, and with Nagle's delay a transaction takes 44 ms.
  return listen(server.on('connection', (socket) => socket.setNoDelay()));
}

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, HOST), 'listening');
  return (server.address() as AddressInfo).port;
}

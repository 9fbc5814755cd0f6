import { fork } from 'node:child_process';
import { once } from 'node:events';
import { builtFile, type RunningService } from '@vixd/service';

export type RedisKind = 'redis-server' | 'embedded';

/** Sent as a message, since any local user can read a command line. */
export interface RedisOrder {
  preferred: RedisKind;
  password: string | undefined;
}

export interface LocalRedis extends RunningService {
  url: string;
  kind: RedisKind;
}

/**
 * The embedded server copies each large record many times, outside a heap that is small. By V8's
 * defaults that sets off a full collection five times a second, which is half of its work.
 */
const HEAP_FLAGS = ['--max-semi-space-size=4', '--heap-growing-percent=400'];

/**
 * A private Redis on a free loopback port, kept in memory: redis-server if it is on the PATH, and
 * otherwise the embedded one. It ends with this process, however this process ends.
 */
export async function startLocalRedis(order: RedisOrder): Promise<LocalRedis> {
  // Detached, so that Ctrl-C reaches only vixd, which stops Redis after the services that use it.
  const host = fork(builtFile('redis-host.js'), {
    detached: true,
    execArgv: [...process.execArgv, ...HEAP_FLAGS],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  host.send(order);
  const exited = once(host, 'exit');
  const failed = exited.then(() => Promise.reject(new Error('The local Redis did not start.')));
  const [{ port, kind }] = (await Promise.race([once(host, 'message'), failed])) as [
    { port: number; kind: RedisKind },
  ];
  return {
    url: `redis://127.0.0.1:${port}`,
    kind,
    problems: () => (host.connected ? [] : ['The local Redis has stopped.']),
    async stop() {
      if (host.connected) host.disconnect();
      await exited;
    },
  };
}

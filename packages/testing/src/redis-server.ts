import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, TestProcess } from './processes.ts';

export interface RedisServer {
  url: string;
  port: number;
  /** Holds its dump file, if it saves one. */
  folder: string;
  process: TestProcess;
  /** Starts it again on the same port and folder, after killing it if it still runs. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}

/** A real redis-server of its own on loopback. `args` are further redis-server arguments. */
export async function startRedis(args: string[] = [], chosenPort?: number): Promise<RedisServer> {
  const port = chosenPort ?? (await freePort());
  const folder = mkdtempSync(join(tmpdir(), 'vixd-redis-'));
  const launch = async (): Promise<TestProcess> => {
    const base = ['--bind', '127.0.0.1', '--port', `${port}`, '--dir', folder, '--save', ''];
    const started = new TestProcess('redis-server', [...base, ...args]);
    await started.printed(/ready to accept connections/i);
    return started;
  };
  const server: RedisServer = {
    url: `redis://127.0.0.1:${port}`,
    port,
    folder,
    process: await launch(),
    async restart() {
      await server.process.stop('SIGKILL');
      server.process = await launch();
    },
    async stop() {
      await server.process.stop('SIGKILL');
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return server;
}

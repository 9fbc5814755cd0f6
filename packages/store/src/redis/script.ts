import { createHash } from 'node:crypto';
import type { Redis } from 'ioredis';

/** One atomic change of state. It is sent by its digest, and whole only when Redis lacks it. */
export class Script<Result> {
  readonly #lua: string;
  readonly #digest: string;

  constructor(lua: string) {
    this.#lua = lua;
    this.#digest = createHash('sha1').update(lua).digest('hex');
  }

  async run(redis: Redis, keys: string[], args: (string | number)[]): Promise<Result> {
    const rest = [...keys, ...args];
    gatherWrites(redis);
    try {
      return (await redis.call('evalsha', [this.#digest, keys.length, ...rest])) as Result;
    } catch (error) {
      if (!(error as Error).message.startsWith('NOSCRIPT')) throw error;
      return (await redis.call('eval', [this.#lua, keys.length, ...rest])) as Result;
    }
  }
}

/**
 * Sends the commands of one turn of the event loop in one packet, such as a fetch's batches from
 * every partition. Redis then wakes once for them all, and so does each subscriber.
 */
function gatherWrites({ status, stream }: Redis): void {
  if (status !== 'ready' || stream.writableCorked) return;
  stream.cork();
  process.nextTick(() => stream.uncork());
}

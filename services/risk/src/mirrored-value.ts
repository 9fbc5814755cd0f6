import { Script } from '@vixd/store';
import type { Redis } from 'ioredis';
import type { z } from 'zod';

/** A value of an earlier version is brought up to date by its schema. */
const FORMAT_VERSION = 2;

const WRITE_IF_NEWER = new Script<number>(`
if tonumber(redis.call('HGET', KEYS[1], 'revision') or '0') >= tonumber(ARGV[1]) then return 0 end
redis.call('HSET', KEYS[1], 'revision', ARGV[1], 'version', ARGV[2], 'value', ARGV[3])
return 1`);

/**
 * A value that is kept both here and in Redis. The newer copy replaces the older, so it outlives
 * the loss of either, and a process that stands by holds it too.
 */
export class MirroredValue<T> {
  readonly key: string;
  readonly #schema: z.ZodType<T>;
  #value: T | undefined;
  #revision = 0;

  constructor(key: string, schema: z.ZodType<T>) {
    this.key = key;
    this.#schema = schema;
  }

  get value(): T | undefined {
    return this.#value;
  }

  set(value: T, now: number): void {
    this.#value = value;
    this.#revision = Math.max(Math.floor(now), this.#revision + 1);
  }

  /** `stored` is the revision of the copy in Redis, or 0 if there is none. */
  async sync(redis: Redis, stored: number): Promise<void> {
    if (stored < this.#revision && this.#value !== undefined) {
      const fields = [this.#revision, FORMAT_VERSION, JSON.stringify(this.#value)];
      await WRITE_IF_NEWER.run(redis, [this.key], fields);
    } else if (stored > this.#revision) {
      const [revision, version, text] = await redis.hmget(this.key, 'revision', 'version', 'value');
      if (Number(revision) <= this.#revision) return;
      this.#revision = Number(revision);
      if (Number(version) <= FORMAT_VERSION) this.#value = this.#parse(text) ?? this.#value;
    }
  }

  #parse(text: string | null): T | undefined {
    try {
      return this.#schema.parse(JSON.parse(text ?? ''));
    } catch {
      return undefined;
    }
  }
}

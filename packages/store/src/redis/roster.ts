import type { Instant } from '@vixd/market';
import type { Redis } from 'ioredis';

const SILENCE_MS = 15_000;

/** A hash in which each process of a service reports on itself, every few seconds. */
export class Roster<Report extends { id: string; at: Instant }> {
  readonly #key: string;

  constructor(key: string) {
    this.#key = key;
  }

  /** The processes that have reported lately. */
  async read(redis: Redis, now: Instant): Promise<Report[]> {
    return (await this.#readAll(redis)).filter(({ at }) => now - at < SILENCE_MS);
  }

  /** Files a report, clears out the dead, and gives the reports of the living. */
  async report(redis: Redis, report: Report): Promise<Report[]> {
    const filing = redis.hset(this.#key, report.id, JSON.stringify(report));
    const [, reports] = await Promise.all([filing, this.#readAll(redis)]);
    const living = reports.filter(({ at }) => report.at - at < SILENCE_MS);
    for (const other of reports) if (!living.includes(other)) await this.remove(redis, other.id);
    return living;
  }

  async remove(redis: Redis, id: string): Promise<void> {
    await redis.hdel(this.#key, id);
  }

  async #readAll(redis: Redis): Promise<Report[]> {
    return (await redis.hvals(this.#key)).map((text) => JSON.parse(text) as Report);
  }
}

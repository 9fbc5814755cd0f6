import { leaseKey, WEBHOOK_KEYS, WEBHOOK_ROLE, type Alert } from '@vixd/records';
import { Script } from '@vixd/store';
import type { Redis } from 'ioredis';
import { STREAM_LENGTH } from './ledger.ts';
import { deliveryId } from './webhook-message.ts';

/** More than the stream holds, so that no alert in it outlives its mark. */
const MOST_MARKS = 2 * STREAM_LENGTH;

const ADD = new Script<number>(`
for i = 2, #ARGV do redis.call('ZADD', KEYS[1], string.match(ARGV[i], '^%d+'), ARGV[i]) end
return redis.call('ZREMRANGEBYRANK', KEYS[1], 0, -1 - tonumber(ARGV[1]))`);

/**
 * Which alerts need no post. Each mark is a `deliveryId`, and the oldest also stands for all before
 * it. Marks are only ever added, so Redis and each process restore each other whoever writes last.
 */
export class WebhookMarks {
  #marks = new Set<string>();
  #oldest = 0;

  isDone(alert: Alert): boolean {
    return Number(alert.id) < this.#oldest || this.#marks.has(deliveryId(alert));
  }

  add(alert: Alert): void {
    this.#marks.add(deliveryId(alert));
  }

  /** `earlier` are the alerts from before this process. With no marks anywhere, none is posted. */
  async sync(redis: Redis, earlier: readonly Alert[]): Promise<void> {
    const stored = new Set(await redis.zrange(WEBHOOK_KEYS.marks, '0', '-1'));
    const all = [...new Set([...stored, ...this.#marks])];
    if (all.length === 0) all.push(`${Math.max(0, ...earlier.map(({ id }) => +id + 1))}-start`);
    const kept = all.sort((a, b) => parseInt(a) - parseInt(b)).slice(-MOST_MARKS);
    this.#marks = new Set(kept);
    this.#oldest = parseInt(kept[0]);
    const lacking = kept.filter((mark) => !stored.has(mark));
    if (lacking.length > 0) await ADD.run(redis, [WEBHOOK_KEYS.marks], [MOST_MARKS, ...lacking]);
  }
}

/** For a process with no webhook: what it raises while the webhook is off must not flood it later. */
export async function passOver(redis: Redis, alerts: readonly Alert[]): Promise<void> {
  const wasOn = await redis.exists(WEBHOOK_KEYS.marks);
  if (!wasOn || (await redis.exists(leaseKey(WEBHOOK_ROLE)))) return;
  await ADD.run(redis, [WEBHOOK_KEYS.marks], [MOST_MARKS, ...alerts.map(deliveryId)]);
}

import { ARCHIVE_LIMITS_KEY, limitUseSchema, type LimitUse } from '@vixd/records';
import type { Redis } from 'ioredis';

/** How the archiver says that its disk stands. There are none without an archiver. */
export async function archiveLimits(redis: Redis): Promise<LimitUse[]> {
  try {
    return limitUseSchema.array().parse(JSON.parse((await redis.get(ARCHIVE_LIMITS_KEY)) ?? '[]'));
  } catch (error) {
    // A lost connection must not clear an alert.
    if (redis.status !== 'ready') throw error;
    return [];
  }
}

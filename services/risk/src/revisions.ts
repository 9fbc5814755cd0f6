import { ALERT_REVISION_KEY, POSITIONS_ERA_KEY, POSITIONS_KEY } from '@vixd/records';
import { Script } from '@vixd/store';
import type { Redis } from 'ioredis';

/** Lua that reads the posted positions, `KEYS[1]`, in their era, `KEYS[2]`. */
export const READ_POSITIONS = `
local era = redis.call('GET', KEYS[2]) or ''
local fields = redis.call('TYPE', KEYS[1]).ok == 'hash' and redis.call('HGETALL', KEYS[1]) or {}
local digest = redis.sha1hex(era .. cjson.encode(fields))`;

const READ = new Script<string[]>(`${READ_POSITIONS}
local revisions = { digest, redis.call('GET', KEYS[3]) or '' }
for i = 4, #KEYS do table.insert(revisions, redis.call('HGET', KEYS[i], 'revision') or '0') end
return revisions`);

/** What tells whether each thing that the service keeps in Redis has changed. */
export interface Revisions {
  positions: string;
  alerts: string;
  /** Of each mirrored value, in the order of their keys. */
  mirrored: number[];
}

/** One small command, which is all that a poll costs while nothing changes. */
export async function readRevisions(redis: Redis, mirroredKeys: string[]): Promise<Revisions> {
  const keys = [POSITIONS_KEY, POSITIONS_ERA_KEY, ALERT_REVISION_KEY, ...mirroredKeys];
  const [positions, alerts, ...mirrored] = await READ.run(redis, keys, []);
  return { positions, alerts, mirrored: mirrored.map(Number) };
}

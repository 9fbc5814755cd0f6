import {
  ALERT_REVISION_KEY,
  ALERT_STATES_KEY,
  ALERT_STREAM_KEY,
  POSITIONS_KEY,
  POSITIONS_SEEN_KEY,
} from '@vixd/records';
import { Script } from '@vixd/store';
import type { Redis } from 'ioredis';

export const POSITION_KEYS = [POSITIONS_KEY, POSITIONS_SEEN_KEY];
export const ALERT_KEYS = [ALERT_STREAM_KEY, ALERT_STATES_KEY, ALERT_REVISION_KEY];

/**
 * Lua that reads `POSITION_KEYS`, which come first, and counts the evictions that could have taken
 * them. A volatile policy spares keys that never expire.
 */
export const READ_POSITIONS = `
local function info(section, pattern)
  local text = redis.pcall('INFO', section)
  return type(text) == 'string' and string.match(text, pattern)
end
local fields = redis.call('TYPE', KEYS[1]).ok == 'hash' and redis.call('HGETALL', KEYS[1]) or {}
local seen = redis.call('HGETALL', KEYS[2])
local evictions = info('stats', 'evicted_keys:(%d+)') or '0'
if evictions ~= '0' and info('memory', 'maxmemory_policy:volatile') then evictions = '0' end
local digest = redis.sha1hex(evictions .. cjson.encode(fields) .. cjson.encode(seen))`;

/** Lua whose function takes `ALERT_KEYS`. Their sizes count, since Redis may evict any one alone. */
export const ALERT_REVISION = `
local function alertRevision(stream, states, last)
  local sizes = redis.call('XLEN', stream) .. ' ' .. redis.call('HLEN', states)
  return (redis.call('GET', last) or '') .. ' ' .. sizes
end`;

const READ = new Script<string[]>(`${READ_POSITIONS}${ALERT_REVISION}
local revisions = { digest, alertRevision(KEYS[3], KEYS[4], KEYS[5]) }
for i = 6, #KEYS do table.insert(revisions, redis.call('HGET', KEYS[i], 'revision') or '0') end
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
  const keys = [...POSITION_KEYS, ...ALERT_KEYS, ...mirroredKeys];
  const [positions, alerts, ...mirrored] = await READ.run(redis, keys, []);
  return { positions, alerts, mirrored: mirrored.map(Number) };
}

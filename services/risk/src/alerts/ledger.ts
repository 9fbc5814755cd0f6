import { randomInt } from 'node:crypto';
import { limitKey } from '@vixd/portfolio';
import { alertSchema, type Alert } from '@vixd/records';
import { Script } from '@vixd/store';
import type { Redis } from 'ioredis';
import { ALERT_KEYS, ALERT_REVISION } from '../revisions.ts';

export const STREAM_LENGTH = 1000;

type Reply = [revision: string, states: string[], entries: [id: string, fields: string[]][]];

/**
 * Appends each alert that is newer than its limit's last one and changes its state, so sending an
 * alert again does nothing. An entry takes its id from the alert where the stream's order allows:
 * when a lost stream is put back, a reader's place in it is then still good. Either of the stream
 * and the states is put back if it is lost without the other.
 */
const APPEND_AND_READ = new Script<Reply>(`
${ALERT_REVISION}
-- Two processes can give the same id to alerts of different limits.
local function identity(json)
  local alert = select(2, pcall(cjson.decode, json))
  return type(alert) == 'table' and tostring(alert.id) .. tostring(alert.message) or ''
end
local streamed = {}
for _, entry in ipairs(redis.call('XRANGE', KEYS[1], '-', '+')) do
  streamed[identity(entry[2][2])] = true
end
local isStreamLost = redis.call('EXISTS', KEYS[1]) == 0 and redis.call('EXISTS', KEYS[2]) == 1
for i = 2, #ARGV, 4 do
  local limit, id, state, json = ARGV[i], ARGV[i + 1], ARGV[i + 2], ARGV[i + 3]
  local last = redis.call('HGET', KEYS[2], limit) or '0 none'
  local lastId, lastState = string.match(last, '^(%d+) (%a+)')
  local isNews = tonumber(id) > tonumber(lastId) and state ~= lastState
  if (isNews or isStreamLost and tonumber(id) <= tonumber(lastId)) and not streamed[identity(json)] then
    streamed[identity(json)] = true
    local entry = string.sub(id, 1, -4) .. '-' .. tonumber(string.sub(id, -3))
    local added = redis.pcall('XADD', KEYS[1], 'MAXLEN', ARGV[1], entry, 'alert', json)
    if type(added) == 'table' then redis.call('XADD', KEYS[1], 'MAXLEN', ARGV[1], '*', 'alert', json) end
  end
  if isNews then
    redis.call('HSET', KEYS[2], limit, id .. ' ' .. state .. ' ' .. json)
    redis.call('SET', KEYS[3], id)
  end
end
local revision = alertRevision(KEYS[1], KEYS[2], KEYS[3])
return { revision, redis.call('HVALS', KEYS[2]), redis.call('XRANGE', KEYS[1], '-', '+') }`);

/** The alerts of every risk process, kept both here and in Redis so that either can lose them. */
export class AlertLedger {
  /** Each limit's newest alert, written or not. */
  #states = new Map<string, Alert>();
  #stream: Alert[] = [];
  #unwritten: Alert[] = [];
  #revision: string | undefined;
  /** Keeps apart the ids of processes that see one tick in the same millisecond. */
  readonly #microseconds = randomInt(900);

  /** Changes whenever an alert is written. */
  get revision(): string | undefined {
    return this.#revision;
  }

  isBreached(key: string): boolean {
    return this.#states.get(key)?.state === 'breached';
  }

  /** Oldest first. */
  active(): Alert[] {
    return [...this.#states.values()].filter(({ state }) => state === 'breached').sort(byId);
  }

  /** Newest first. */
  recent(count: number): Alert[] {
    return this.#stream.slice(-count).reverse();
  }

  /** The id is the time in microseconds, or one more than the last if the clock is behind it. */
  add(alert: Omit<Alert, 'id'>): Alert {
    const ids = [...this.#states.values()].map(({ id }) => Number(id) + 1);
    const time = 1000 * Date.parse(alert.at) + this.#microseconds;
    const numbered = { id: String(Math.max(time, ...ids)), ...alert };
    this.#states.set(limitKey(alert), numbered);
    this.#unwritten.push(numbered);
    return numbered;
  }

  /** Writes whatever Redis lacks, whether it is new or was lost, and reads what others wrote. */
  async sync(redis: Redis, storedRevision: string): Promise<void> {
    if (storedRevision === this.#revision && this.#unwritten.length === 0) return;
    const sent = [...this.#unwritten];
    const known = new Set([...this.#states.values(), ...this.#stream, ...sent]);
    const fields = [...known]
      .sort(byId)
      .flatMap((alert) => [limitKey(alert), alert.id, alert.state, JSON.stringify(alert)]);
    const [revision, states, entries] = await APPEND_AND_READ.run(redis, ALERT_KEYS, [
      STREAM_LENGTH,
      ...fields,
    ]);

    this.#revision = revision;
    this.#unwritten = this.#unwritten.slice(sent.length);
    this.#stream = entries.flatMap(([, [, json]]) => parseAlert(json));
    const stored = states.flatMap((state) => parseAlert(state.slice(state.indexOf('{'))));
    // The stream tells a new process the states, if Redis has evicted those.
    const oldestFirst = [...this.#stream, ...stored, ...this.#unwritten];
    this.#states = new Map(oldestFirst.map((one) => [limitKey(one), one]));
  }
}

function byId(a: Alert, b: Alert): number {
  return Number(a.id) - Number(b.id);
}

function parseAlert(json: string): Alert[] {
  try {
    return [alertSchema.parse(JSON.parse(json))];
  } catch {
    return [];
  }
}

import { QUOTE_STORE_KEYS } from '@vixd/records';
import { Script } from '../redis/script.ts';

/** The keys of every script here, in order. */
export const SCRIPT_KEYS = [QUOTE_STORE_KEYS.state, QUOTE_STORE_KEYS.quotes, QUOTE_STORE_KEYS.days];

const PRELUDE = `
local state, quotes, days = KEYS[1], KEYS[2], KEYS[3]

local function isIntact()
  return tonumber(redis.call('HGET', state, 'slots') or '-1') == redis.call('HLEN', quotes)
end

local function timeOf(quote) return string.match(quote, '"time":(%d+)') end

-- Closes have no day in their slots, and share one allowance.
local function dayOf(slot) return string.match(slot, '@(.*)') or 'closes' end

-- Lua can unpack only a few thousand values at once.
local function inChunks(command, list)
  local replies = {}
  for first = 1, #list, 1000 do
    local reply = redis.call(command, quotes, unpack(list, first, math.min(first + 999, #list)))
    if type(reply) == 'table' then
      for i = 1, #reply do replies[first + i - 1] = reply[i] end
    end
  end
  return replies
end

local function announce(changed)
  redis.call('HINCRBY', state, 'revision', 1)
  local fields = table.concat(redis.call('HGETALL', state), ' ')
  local list = '[' .. table.concat(changed, ',') .. ']'
  redis.call('PUBLISH', '${QUOTE_STORE_KEYS.changes}', fields .. '\\n' .. list)
end`;

/**
 * Starts a book if there is none or only part of one, and notes the extent of each partition.
 * Takes an epoch and the time, then each partition's name, start and end. Gives the state.
 */
export const SURVEY = new Script<string[]>(`${PRELUDE}
if not isIntact() then
  redis.call('DEL', state, quotes, days)
  redis.call('HSET', state, 'epoch', ARGV[1], 'revision', '0', 'slots', '0')
end
redis.call('HSET', state, 'surveyedAt', ARGV[2])
for i = 3, #ARGV, 3 do
  redis.call('HSETNX', state, 'offset:' .. ARGV[i], ARGV[i + 1])
  redis.call('HSET', state, 'end:' .. ARGV[i], ARGV[i + 2])
end
return redis.call('HGETALL', state)`);

export type WriteReply =
  | [outcome: 'written' | 'lost']
  | [outcome: 'moved', offset: string]
  | [outcome: 'refused', ...slotsAndTimes: string[]];

/**
 * Writes a batch's quotes, counts and offset, or nothing at all. Takes a JSON header, then for each
 * slot its name, the oldest time counted as accepted for it, and its quote. A refusal lists the
 * slots that hold something newer, with that time, and the new slots that have no room, with none.
 */
export const WRITE = new Script<WriteReply>(`${PRELUDE}
local batch = cjson.decode(ARGV[1])
local offset = redis.call('HGET', state, 'offset:' .. batch.partition)
if not offset or not isIntact() then return {'lost'} end
if offset ~= batch.from then return {'moved', offset} end

local slots, changed, entries = {}, {}, {}
for i = 1, (#ARGV - 1) / 3 do
  slots[i], changed[i] = ARGV[3 * i - 1], ARGV[3 * i + 1]
  entries[2 * i - 1], entries[2 * i] = slots[i], changed[i]
end

local size, daySizes, refusal = redis.call('HLEN', quotes), {}, {'refused'}
local function refuse(slot, time)
  refusal[#refusal + 1] = slot
  refusal[#refusal + 1] = time
end
local held = inChunks('HMGET', slots)
for i, slot in ipairs(slots) do
  if held[i] then
    local time = timeOf(held[i])
    if tonumber(time) > tonumber(ARGV[3 * i]) then refuse(slot, time) end
  else
    local day = dayOf(slot)
    daySizes[day] = (daySizes[day] or tonumber(redis.call('HGET', days, day) or '0')) + 1
    if daySizes[day] > batch.maxPerDay or size >= batch.maxSlots then refuse(slot, '')
    else size = size + 1 end
  end
end
if #refusal > 1 then return refusal end

redis.call('HSET', state, 'offset:' .. batch.partition, batch.next,
  'end:' .. batch.partition, batch['end'], 'slots', size)
inChunks('HSET', entries)
for day, daySize in pairs(daySizes) do redis.call('HSET', days, day, daySize) end
for field, count in pairs(batch.counts) do redis.call('HINCRBY', state, field, count) end
if tonumber(batch.receivedAt) > tonumber(redis.call('HGET', state, 'receivedAt') or '0') then
  redis.call('HSET', state, 'receivedAt', batch.receivedAt)
end
announce(changed)
return {'written'}`);

/** Takes slots with their quotes' times, and removes those that have not changed since. */
export const REMOVE = new Script<number>(`${PRELUDE}
if not isIntact() then return 0 end
local removed = 0
for i = 1, #ARGV, 2 do
  local held = redis.call('HGET', quotes, ARGV[i])
  if held and timeOf(held) == ARGV[i + 1] then
    removed = removed + redis.call('HDEL', quotes, ARGV[i])
    local day = dayOf(ARGV[i])
    if redis.call('HINCRBY', days, day, -1) <= 0 then redis.call('HDEL', days, day) end
  end
end
if removed == 0 then return 0 end
local revision = redis.call('HGET', state, 'revision') + 1
redis.call('HSET', state, 'slots', redis.call('HLEN', quotes), 'prunedAt', revision)
announce({})
return removed`);

/** The state, and the quotes as a JSON list, at one instant. A damaged book reads as none. */
export const READ = new Script<[state: string[], quotes: string]>(`${PRELUDE}
if not isIntact() then return {{}, '[]'} end
local list = '[' .. table.concat(redis.call('HVALS', quotes), ',') .. ']'
return {redis.call('HGETALL', state), list}`);

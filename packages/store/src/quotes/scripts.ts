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

local function forget(slot)
  local day = dayOf(slot)
  redis.call('HDEL', quotes, slot)
  if redis.call('HINCRBY', days, day, -1) <= 0 then redis.call('HDEL', days, day) end
end

local function isWithdrawal(slot) return string.sub(slot, 1, 11) == 'withdrawal:' end

local function announce(changed)
  redis.call('HINCRBY', state, 'revision', 1)
  local fields = table.concat(redis.call('HGETALL', state), ' ')
  local list = '[' .. table.concat(changed, ',') .. ']'
  redis.call('PUBLISH', '${QUOTE_STORE_KEYS.changes}', fields .. '\\n' .. list)
end`;

const MARKETS = `
-- Gives the slots of simulated quotes, and the time of the newest real one if there is any.
local function sortOut()
  local all, simulated, realTime = redis.call('HGETALL', quotes), {}, nil
  for i = 1, #all, 2 do
    local isPrice, time = not isWithdrawal(all[i]), timeOf(all[i + 1])
    if isPrice and string.find(all[i + 1], '"origin":"simulated"', 1, true) then
      simulated[#simulated + 1] = all[i]
    elseif isPrice and tonumber(time) > tonumber(realTime or '0') then
      realTime = time
    end
  end
  return simulated, realTime
end

-- The simulator's signs of life go with its quotes.
local function turnReal(simulated, realTime)
  for _, slot in ipairs(simulated) do forget(slot) end
  redis.call('HSET', state, 'market', 'real', 'slots', redis.call('HLEN', quotes))
  if #simulated == 0 then return end
  redis.call('HINCRBY', state, 'rejected:simulated', #simulated)
  if realTime then redis.call('HSET', state, 'receivedAt', realTime)
  else redis.call('HDEL', state, 'receivedAt') end
end`;

/**
 * Starts a quote store if there is none or only part of one, notes the extent of each partition, and
 * goes back to the start of those that must be read again. Takes an unused epoch and the time, then
 * each partition's name, start, end, log id or nothing, and 1 if it keeps closes. Gives the state.
 */
export const SURVEY = new Script<string[]>(`${PRELUDE}${MARKETS}
if not isIntact() then
  redis.call('DEL', state, quotes, days)
  redis.call('HSET', state, 'epoch', ARGV[1], 'revision', '0', 'slots', '0', 'market', 'none')
end

local reread = redis.call('HGET', state, 'reread')
-- Version 0.1 named no market, and let simulated quotes displace real ones that the log still has.
if not redis.call('HGET', state, 'market') then
  local simulated, realTime = sortOut()
  if #simulated > 0 then reread = 'all' end
  if realTime then turnReal(simulated, realTime)
  else redis.call('HSET', state, 'market', #simulated > 0 and 'simulated' or 'none') end
end

local isNewEpoch = reread
for i = 3, #ARGV, 5 do
  local name, logId = ARGV[i], ARGV[i + 3]
  local isNewLog = logId ~= '' and logId ~= (redis.call('HGET', state, 'log:' .. name) or logId)
  local restarts = isNewLog or reread == 'all' or (reread and ARGV[i + 4] == '1')
  redis.call(restarts and 'HSET' or 'HSETNX', state, 'offset:' .. name, ARGV[i + 1])
  redis.call('HSET', state, 'end:' .. name, ARGV[i + 2])
  if logId ~= '' then redis.call('HSET', state, 'log:' .. name, logId) end
  isNewEpoch = isNewEpoch or isNewLog
end
redis.call('HSET', state, 'surveyedAt', ARGV[2])
if isNewEpoch then
  redis.call('HDEL', state, 'reread')
  redis.call('HSET', state, 'epoch', ARGV[1])
  announce({})
end
return redis.call('HGETALL', state)`);

/** Removes the quotes of a simulated market for good. Takes an unused epoch. Gives their number. */
export const TURN_REAL = new Script<number>(`${PRELUDE}${MARKETS}
if not isIntact() or redis.call('HGET', state, 'market') ~= 'simulated' then return 0 end
local simulated, realTime = sortOut()
turnReal(simulated, realTime)
redis.call('HSET', state, 'epoch', ARGV[1])
announce({})
return #simulated`);

export type WriteReply =
  | [outcome: 'written' | 'lost' | 'other-market']
  | [outcome: 'moved', offset: string]
  | [outcome: 'refused', ...slotsAndCauses: string[]];

/**
 * Writes a batch's quotes, counts and offset, or nothing at all. Takes a JSON header, then for each
 * slot its name, the oldest time counted as accepted for it, and its quote. A refusal lists the
 * slots that hold something newer, with that time; the new slots that have no room, with `full`;
 * and the withdrawals that its closes fall under, with `withdrawn`.
 */
export const WRITE = new Script<WriteReply>(`${PRELUDE}
local batch = cjson.decode(ARGV[1])
local offset = redis.call('HGET', state, 'offset:' .. batch.partition)
local market = redis.call('HGET', state, 'market')
if not offset or not market or not isIntact() then return {'lost'} end
if offset ~= batch.from then return {'moved', offset} end
if market ~= 'none' and batch.market ~= 'none' and batch.market ~= market then
  return {'other-market'}
end

local slots, changed, entries = {}, {}, {}
for i = 1, (#ARGV - 1) / 3 do
  slots[i], changed[i] = ARGV[3 * i - 1], ARGV[3 * i + 1]
  entries[2 * i - 1], entries[2 * i] = slots[i], changed[i]
end

local size, daySizes, refusal = redis.call('HLEN', quotes), {}, {'refused'}
local function refuse(slot, cause)
  refusal[#refusal + 1] = slot
  refusal[#refusal + 1] = cause
end

-- Gives the slot of the withdrawal that a close's value falls under, if there is one in force.
local function withdrawalOf(slot, close)
  local name = 'withdrawal:' .. slot .. ':' .. string.match(close, '"last":([^,}]+)')
  local withdrawal = redis.call('HGET', quotes, name)
  return withdrawal and not string.find(withdrawal, '"undo":true', 1, true) and name
end

local held = inChunks('HMGET', slots)
local withdrawals = {}
for i, slot in ipairs(slots) do
  local withdrawal = false
  if not string.find(slot, '@', 1, true) then
    if not isWithdrawal(slot) then withdrawal = withdrawalOf(slot, changed[i])
    elseif held[i] ~= changed[i] then withdrawals[#withdrawals + 1] = slot end
  end

  if withdrawal then refuse(withdrawal, 'withdrawn')
  elseif held[i] then
    local time = timeOf(held[i])
    if tonumber(time) > tonumber(ARGV[3 * i]) then refuse(slot, time) end
  else
    local day = dayOf(slot)
    daySizes[day] = (daySizes[day] or tonumber(redis.call('HGET', days, day) or '0')) + 1
    if daySizes[day] > batch.maxPerDay or size >= batch.maxSlots then refuse(slot, 'full')
    else size = size + 1 end
  end
end
if #refusal > 1 then return refusal end

redis.call('HSET', state, 'offset:' .. batch.partition, batch.next,
  'end:' .. batch.partition, batch['end'], 'slots', size)
inChunks('HSET', entries)
for day, daySize in pairs(daySizes) do redis.call('HSET', days, day, daySize) end
if batch.market ~= 'none' and market == 'none' then redis.call('HSET', state, 'market', batch.market) end
-- The value that a withdrawn one displaced is only in the log, so the closes are read again.
for _, name in ipairs(withdrawals) do
  local slot = string.match(name, '^withdrawal:(.*):')
  local close = redis.call('HGET', quotes, slot)
  if close and withdrawalOf(slot, close) then forget(slot) end
  redis.call('HSET', state, 'reread', 'closes', 'slots', redis.call('HLEN', quotes))
end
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
    forget(ARGV[i])
    removed = removed + 1
  end
end
if removed == 0 then return 0 end
local revision = redis.call('HGET', state, 'revision') + 1
redis.call('HSET', state, 'slots', redis.call('HLEN', quotes), 'prunedAt', revision)
announce({})
return removed`);

/** The state, and the quotes as a JSON list, at one instant. A damaged store reads as none. */
export const READ = new Script<[state: string[], quotes: string]>(`${PRELUDE}
if not isIntact() then return {{}, '[]'} end
local list = '[' .. table.concat(redis.call('HVALS', quotes), ',') .. ']'
return {redis.call('HGETALL', state), list}`);

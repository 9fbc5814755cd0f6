// A Redis database as JSON, which every version of Redis can take back.

const READERS = {
  string: (redis, key) => redis.get(key),
  hash: (redis, key) => redis.hgetall(key),
  list: (redis, key) => redis.lrange(key, 0, -1),
  set: (redis, key) => redis.smembers(key),
  zset: (redis, key) => redis.zrange(key, 0, -1, 'WITHSCORES'),
  stream: (redis, key) => redis.xrange(key, '-', '+'),
};

const WRITERS = {
  string: (redis, key, value) => redis.set(key, value),
  hash: (redis, key, value) => redis.hset(key, value),
  list: (redis, key, value) => redis.rpush(key, value),
  set: (redis, key, value) => redis.sadd(key, value),
  zset: (redis, key, value) => redis.zadd(key, ...value.toReversed()),
  stream: (redis, key, value) =>
    Promise.all(value.map(([id, fields]) => redis.xadd(key, id, ...fields))),
};

/** Leases and locks are left out, as they would have run out during an upgrade. */
export async function dumpRedis(redis) {
  const dump = {};
  for (const key of (await redis.keys('*')).sort()) {
    const [type, secondsLeft] = await Promise.all([redis.type(key), redis.ttl(key)]);
    const isLasting = secondsLeft === -1 || secondsLeft > 3600;
    if (isLasting) dump[key] = { type, value: await READERS[type](redis, key) };
  }
  return dump;
}

export async function restoreRedis(redis, dump) {
  for (const [key, { type, value }] of Object.entries(dump)) await WRITERS[type](redis, key, value);
}

import type { Server } from 'node:net';
import type { RedisDatabase } from 'js-redis-server/core';

type Hash = NonNullable<ReturnType<RedisDatabase['getHash']>>;

/** The part of js-redis-server 0.3.0 that it keeps to itself. */
interface Internals {
  keyspace: { getLiveEntry(key: Buffer): { value: Hash | { type: 'other' } } | null };
}

/** A Redis in this process, for trials. It has yet to listen: its own `listen` binds every interface. */
export async function createEmbeddedRedis(password: string | undefined): Promise<Server> {
  const core = await import('js-redis-server/core');
  const state = new core.RedisServerState({ requirepass: password });
  stopCopyingHashes(state.getDatabase(0));
  const { server } = new core.Resp2Server({
    server: state,
    executor: core.createRedisCommandExecutor(),
  });
  // With Nagle's delay a transaction takes 44 ms.
  return server.on('connection', (socket) => socket.setNoDelay());
}

/**
 * The server copies a whole hash for every command that reads it, and again to announce each write.
 * The quote store is one hash of every contract, so that would be most of the server's work.
 */
function stopCopyingHashes(database: RedisDatabase): void {
  const { keyspace } = database as unknown as Internals;
  const { mutations } = database;
  const [getHash, emit] = [database.getHash.bind(database), mutations.emit.bind(mutations)];
  database.getHash = (key) => {
    const value = keyspace.getLiveEntry(key)?.value;
    return value?.type === 'hash' ? value : getHash(key);
  };
  mutations.emit = (event) => {
    if (event.type !== 'write' || event.value.type !== 'hash') return emit(event);
    return emit({ ...event, value: { ...event.value, fields: new Map() } });
  };
}

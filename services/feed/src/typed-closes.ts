// A command cannot reach the log of a daemon without Kafka, so it leaves its close in Redis.
import {
  closeId,
  formatEvent,
  isClose,
  parseEventText,
  type Close,
  type Quote,
} from '@vixd/market';
import { TYPED_CLOSES_KEY } from '@vixd/records';
import { Lane, type ServiceContext } from '@vixd/service';
import { connectRedis } from '@vixd/store';
import type { Redis } from 'ioredis';

const POLL_MS = 500;

const fieldOf = (close: Close): string => `${closeId(close)}@${close.time}`;

export async function leaveClose(redis: Redis, close: Close): Promise<void> {
  await redis.hset(TYPED_CLOSES_KEY, fieldOf(close), formatEvent(close));
}

/** Returns false if a feed has taken it already. */
export async function takeBackClose(redis: Redis, close: Close): Promise<boolean> {
  return (await redis.hdel(TYPED_CLOSES_KEY, fieldOf(close))) > 0;
}

/** Sends on what `vixd close` leaves, and gives the way to stop. Two feeds may both send one. */
export function passOnCloses(
  context: ServiceContext,
  send: (quotes: Quote[]) => Promise<void>,
): () => Promise<void> {
  const redis = connectRedis(context);
  const lane = new Lane({
    async run() {
      if (redis.status !== 'ready') return;
      const left = await redis.hgetall(TYPED_CLOSES_KEY);
      if (Object.keys(left).length === 0) return;
      const quotes = Object.values(left).flatMap((text) => parseEventText(text).quote ?? []);
      await send(quotes.filter(isClose));
      await redis.hdel(TYPED_CLOSES_KEY, ...Object.keys(left));
    },
    onError: (err) => context.log.debug({ err }, 'Could not look for typed closes'),
  });
  const timer = setInterval(() => lane.request(), POLL_MS);
  return () => {
    clearInterval(timer);
    redis.disconnect();
    return lane.stop();
  };
}

// A command cannot reach the log of a daemon without Kafka, so it leaves its request in Redis.
import { formatEvent, parseEventText, withdrawalId, type Withdrawal } from '@vixd/market';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import type { Redis } from 'ioredis';

export async function requestWithdrawal(redis: Redis, withdrawal: Withdrawal): Promise<void> {
  await redis.hset(QUOTE_STORE_KEYS.requests, fieldOf(withdrawal), formatEvent(withdrawal));
}

/** Returns false if ingest has taken it already. */
export async function cancelWithdrawal(redis: Redis, withdrawal: Withdrawal): Promise<boolean> {
  return (await redis.hdel(QUOTE_STORE_KEYS.requests, fieldOf(withdrawal))) > 0;
}

/** Two processes may both pass a request on, which does no harm. */
export async function passOnWithdrawals(
  redis: Redis,
  append: (withdrawals: Withdrawal[]) => Promise<void>,
): Promise<void> {
  const requests = await redis.hgetall(QUOTE_STORE_KEYS.requests);
  const quotes = Object.values(requests).map((text) => parseEventText(text).quote);
  if (quotes.length === 0) return;
  await append(quotes.filter((quote) => quote?.kind === 'withdrawal'));
  await redis.hdel(QUOTE_STORE_KEYS.requests, ...Object.keys(requests));
}

function fieldOf(withdrawal: Withdrawal): string {
  return `${withdrawalId(withdrawal)}@${withdrawal.time}`;
}

import {
  PRUNE_EVERY_QUOTES,
  QuoteCache,
  type Quote,
  type QuoteCacheOptions,
  type Snapshot,
} from '@vixd/market';

export async function newestOf(
  batches: AsyncIterable<Quote[]>,
  options?: QuoteCacheOptions,
): Promise<Snapshot | undefined> {
  const cache = new QuoteCache(options);
  let unpruned = 0;
  for await (const quotes of batches) {
    for (const quote of quotes) cache.apply(quote);
    if ((unpruned += quotes.length) < PRUNE_EVERY_QUOTES) continue;
    unpruned = 0;
    cache.prune();
  }
  cache.prune();
  return cache.snapshot();
}

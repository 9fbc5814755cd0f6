import type { Published, SourceState } from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { isReporting, verdictOnSource } from '@vixd/sources';
import { Publisher, redisOptions, type Drafts } from '@vixd/store';
import { subscribe } from '@vixd/subscriber';

const INTERVAL_MS = 500;

/** Tells of each sign that a feed, in any process, streams live quotes. Gives the way to stop. */
export function watchForLive({ settings }: ServiceContext, onLive: () => void): () => void {
  const subscription = subscribe({
    redis: redisOptions(settings),
    names: ['source'],
    onRecord(_, record) {
      const source = record as Published<`source:${string}`>;
      if (isReporting(source) && source.supplies?.some(({ delayed }) => !delayed)) onLive();
    },
  });
  return () => subscription.close();
}

/** Publishes `source:NAME`, and gives the way to stop. Without Redis the quotes still flow. */
export function publishSource(
  context: ServiceContext,
  stateOf: () => SourceState,
): () => Promise<void> {
  const name = `source:${stateOf().name}` as const;
  let published = '';
  const publish = (): void => {
    const state = stateOf();
    const text = JSON.stringify([publisher.lease.epoch, state]);
    if (text === published) return;
    published = text;
    // It rests on no snapshot, so its time is that of its last news.
    const asOf = [state.since, state.lastQuoteAt ?? ''].sort()[1];
    const provenance = { asOf, snapshot: '', origin: 'live' } as const;
    const drafts: Drafts = {};
    drafts[name] = { ...provenance, ...verdictOnSource(state), ...state };
    publisher.publish(drafts);
  };
  const publisher: Publisher = new Publisher(context, name, { onAcquired: publish });
  const timer = setInterval(publish, INTERVAL_MS);
  return async () => {
    clearInterval(timer);
    // A source that was stopped on purpose is no fault, so it leaves no record behind.
    await publisher.retire(name).catch(() => undefined);
    await publisher.stop();
  };
}

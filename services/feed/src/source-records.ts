import type { SourceState } from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { verdictOnSource } from '@vixd/sources';
import { Publisher, type Drafts } from '@vixd/store';

const INTERVAL_MS = 500;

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

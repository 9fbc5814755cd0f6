import type { Quote } from '@vixd/market';
import type { QuoteSink } from '@vixd/quote-log';
import type { SourceState } from '@vixd/records';
import type { RunningService } from '@vixd/service';
import { startSources, verdictOnSource, type ConfiguredSource } from '@vixd/sources';
import { quoteCounter } from './delivery.ts';
import type { FeedContext, FeedSettings } from './settings.ts';
import { registerSourceMetrics } from './source-metrics.ts';
import { publishSource, watchForLive } from './source-records.ts';
import { passOnCloses } from './typed-closes.ts';

export interface LiveOptions extends Pick<FeedSettings, 'feedQuotes'> {
  sources: ConfiguredSource[];
  sink: QuoteSink;
  /** Whether there is a daemon's Redis, to show the sources in and to take typed closes from. */
  usesRedis: boolean;
}

export interface LiveFeed extends RunningService {
  states(): SourceState[];
  /** Resolves when it is stopped, or every source has been refused. */
  ended: Promise<void>;
}

/** Runs live sources into a sink, which it closes. */
export function startLiveFeed(context: FeedContext, options: LiveOptions): LiveFeed {
  const { sources, sink, usesRedis, feedQuotes: delayChoice } = options;
  const counter = quoteCounter(context.metrics);
  const send = async (quotes: Quote[]): Promise<void> => {
    await sink.send(quotes);
    counter.inc(quotes.length);
  };
  const running = startSources(sources, { ...context, send, delayChoice });
  const faults: string[] = [];
  const fail = (error: Error): void => {
    context.log.error({ cause: error.message }, 'The feed has failed');
    faults.push(`The feed has failed: ${error.message}`);
  };
  running.finished.catch(fail);
  registerSourceMetrics(context.metrics, () => running.states());
  const stops: (() => unknown)[] = usesRedis
    ? [
        ...sources.map((_, index) => publishSource(context, () => running.state(index))),
        passOnCloses(context, send),
        watchForLive(context, () => void running.yieldToLive().catch(fail)),
      ]
    : [];
  let stopped: Promise<unknown> | undefined;

  return {
    states: () => running.states(),
    ended: running.finished,
    problems: () => [
      ...faults,
      ...running
        .states()
        .filter(({ state }) => state !== 'connected')
        .flatMap((state) => verdictOnSource(state).reasons),
      ...(sink.problems?.() ?? []),
    ],
    async stop() {
      // Closing the sink releases a send that is waiting.
      await (stopped ??= Promise.all([running.stop(), sink.close(), ...stops.map((one) => one())]));
    },
  };
}

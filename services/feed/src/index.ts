import type { Readable } from 'node:stream';
import type { FileReport, ReadOptions } from '@vixd/formats';
import type { Quote } from '@vixd/market';
import { kafkaSink, type QuoteSink } from '@vixd/quote-log';
import type { RunningService } from '@vixd/service';
import { deliver, quoteCounter } from './delivery.ts';
import { carriesEvents, pipedEvents } from './pipe.ts';
import type { FeedContext, FeedSettings } from './settings.ts';
import { registerSourceMetrics } from './source-metrics.ts';
import { replayedFiles, simulatedMarket, type FeedSource } from './source.ts';

export { startLiveFeed, type LiveFeed } from './live-feed.ts';
export { prepareSources, sourceNames, sourceSettings } from './named-sources.ts';
export { LONG_GAP_MS } from './pacing.ts';
export { ReplayControl } from './replay-control.ts';
export { feedSettings, type FeedSettings } from './settings.ts';
export { leaveClose, passOnCloses, takeBackClose } from './typed-closes.ts';

export interface FeedOptions extends FeedSettings, Pick<ReadOptions, 'onProgress'> {
  /** Standard input, where it is the only file and unpaced. Events on it go as they come. */
  pipe?: Readable;
  /** From `openSource`, for a caller that wants a bad file refused before it starts anything else. */
  feedSource?: FeedSource;
}

export interface RunningFeed extends RunningService {
  /** What reading the files assumed and skipped. */
  reports: FileReport[];
  /** Gives the number of quotes sent, at the end of a replay or on stopping. */
  finished: Promise<number>;
}

/** Replays files or simulates a market, into Kafka unless given a sink. It closes the sink. */
export async function startFeed(
  context: FeedContext,
  settings: FeedOptions,
  givenSink?: QuoteSink,
): Promise<RunningFeed> {
  const { log, metrics } = context;
  const sink = givenSink ?? (await kafkaSink(context, settings));
  const feedSource = settings.feedSource ?? (await openSource(context, settings));

  const counter = quoteCounter(metrics);
  registerSourceMetrics(metrics, () => []);
  const stopping = new AbortController();
  const faults: string[] = [];
  let sent = 0;
  const send = async (quotes: Quote[]): Promise<void> => {
    await sink.send(quotes);
    sent += quotes.length;
    counter.inc(quotes.length);
  };
  const finished = deliver(feedSource.steps, send, stopping.signal)
    .finally(() => feedSource.close())
    .then(() => sent);
  const ended = finished.then(
    (quotes) => {
      if (!stopping.signal.aborted) log.info({ quotes }, 'The replay has ended');
    },
    (error: Error) => {
      log.error({ cause: error.message }, 'The feed has failed');
      faults.push(`The feed has failed: ${error.message}`);
    },
  );

  return {
    reports: feedSource.reports,
    finished,
    problems: () => [...faults, ...(sink.problems?.() ?? [])],
    async stop() {
      stopping.abort();
      feedSource.interrupt?.();
      // Closing releases a send that is waiting.
      await sink.close();
      await ended;
    },
  };
}

/** Reads a replay's files, or readies the pipe or the simulator. The feed that takes it closes it. */
export async function openSource(context: FeedContext, settings: FeedOptions): Promise<FeedSource> {
  const { replay = [], pipe, speed, regime, seed } = settings;
  if (pipe && (await carriesEvents(pipe))) {
    context.log.info('Passing on events as they come');
    return pipedEvents(context, settings, pipe);
  }
  if (replay.length === 0) {
    context.log.info({ regime, seed }, 'Simulating the market');
    return simulatedMarket(context, settings);
  }
  const feedSource = await replayedFiles(context, settings, replay);
  context.log.info({ quotes: feedSource.total, speed }, 'Replaying files');
  return feedSource;
}

import { InputError, type Quote } from '@vixd/market';
import type { QuoteSink, QuoteSource } from '@vixd/quote-log';
import { Lane, Thread, type RunningService, type ServiceContext } from '@vixd/service';
import { archiverMetrics } from './metrics.ts';
import type { ArchiverSettings } from './settings.ts';
import type { ThreadReply, ThreadRequest, ThreadSetup } from './thread.ts';

export { archiverSettings, type ArchiverSettings } from './settings.ts';

interface Link {
  sink: QuoteSink;
  source: QuoteSource;
}

export interface RunningArchiver extends RunningService {
  /** Without Kafka: the same link, with all that goes through it recorded, apart from repeats. */
  tap(link: Link, isRepeat?: (quotes: readonly Quote[]) => boolean): Link;
}

const REPORT_INTERVAL_MS = 1000;
const HANDOVER_INTERVAL_MS = 100;
const LIMIT_MS = 600_000;
/** Quotes that wait for the thread: at the first a replay waits too, and past the second they are lost. */
const [REPLAY_WAITS_AT, MOST_WAITING] = [50_000, 1_000_000];

/** Records quotes and records on a thread of its own, so that it takes no time from the ticks. */
export async function startArchiver(
  { settings: common, log, metrics }: ServiceContext,
  { archive, ...others }: ArchiverSettings,
  { usesKafka = true, isReplay = false } = {},
): Promise<RunningArchiver> {
  if (archive === undefined) throw new InputError("Set VIXD_ARCHIVE to the archive's folder.");
  const setup: ThreadSetup = { common, settings: { ...others, archive, usesKafka } };
  const thread = new Thread<ThreadRequest, ThreadReply>('archiver-thread.js', setup);
  const observe = archiverMetrics(metrics);
  let [waiting, problems]: [Quote[], string[]] = [[], []];
  let lost = 0;

  async function handOver(isLast = false): Promise<void> {
    const quotes = waiting;
    waiting = [];
    const reply = await thread.call({ quotes, isLast }, LIMIT_MS);
    if ('refusal' in reply) throw new InputError(reply.refusal);
    problems = reply.problems;
    observe({ ...reply, counts: { ...reply.counts, lost: reply.counts.lost + lost } });
    lost = 0;
  }
  await handOver().catch(async (error: unknown) => {
    await thread.stop();
    throw error;
  });

  const handovers = new Lane({
    run: () => handOver(),
    onError(err) {
      log.error({ err }, 'The archiver failed, and starts again');
      problems = [`The archiver has failed: ${(err as Error).message}`];
    },
    intervalMs: HANDOVER_INTERVAL_MS,
  });
  const timer = setInterval(() => handovers.request(), REPORT_INTERVAL_MS);

  async function take(quotes: readonly Quote[]): Promise<void> {
    if (waiting.length >= MOST_WAITING) {
      lost += quotes.length;
      log.error({ count: quotes.length, cause: 'it cannot keep up' }, 'Lost to the archive');
    } else {
      for (const quote of quotes) waiting.push(quote);
    }
    handovers.request();
    if (isReplay && waiting.length >= REPLAY_WAITS_AT) await handovers.idle();
  }

  const tap: RunningArchiver['tap'] = ({ sink, source }, isRepeat) => {
    const send = async (quotes: readonly Quote[]): Promise<void> => {
      await Promise.all([sink.send(quotes), isRepeat?.(quotes) || take(quotes)]);
    };
    return {
      sink: { send, close: () => sink.close() },
      source: {
        survey: () => source.survey(),
        start: (handle) => source.start(handle),
        seek: (partition, offset) => source.seek(partition, offset),
        append: (events) => source.append(events).then(() => take(events)),
        problems: () => source.problems(),
        stop: () => source.stop(),
      },
    };
  };

  async function drain(): Promise<void> {
    clearInterval(timer);
    await handovers.stop();
    await handOver(true).finally(() => thread.stop());
  }
  let stopping: Promise<void> | undefined;
  return { tap, problems: () => problems, stop: () => (stopping ??= drain()) };
}

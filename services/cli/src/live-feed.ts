import { setTimeout as sleep } from 'node:timers/promises';
import { calibrateSnapshot } from '@vixd/calibration';
import { withDesk, type DeskContext } from '@vixd/desk';
import { feedSettings, prepareSources, startLiveFeed, type FeedSettings } from '@vixd/feed';
import { InputError, QuoteCache, type Quote } from '@vixd/market';
import { kafkaSink } from '@vixd/quote-log';
import type { SourceState } from '@vixd/records';
import { commonSettings, createContext, readSettings } from '@vixd/service';
import { verdictOnSource, type ConfiguredSource } from '@vixd/sources';
import { Lifecycle } from './daemon/lifecycle.ts';
import { daemonSettings } from './daemon/private-password.ts';
import { warnOfUnknownVariables } from './daemon/services.ts';
import { warnOfIgnored } from './ignored-flags.ts';
import { QUOTE_HINTS, readOptionsOf } from './input-options.ts';
import { printNotes, printResult } from './output.ts';
import { sourceLines } from './reports/sources.ts';
import type { FeedFlags } from './source-options.ts';
import { missingForFairValues } from './status/missing.ts';

const POLL_MS = 250;

/** A check ends once nothing new has quoted for the first of these, and after the second at most. */
const [QUIET_MS, LONGEST_CHECK_MS] = [4000, 120_000];

/** How far a check lets a source try again. */
const [ATTEMPTS, RETRYING_MS] = [3, 30_000];

/** `vixd feed` with live sources. */
export async function liveFeed(flags: FeedFlags): Promise<void> {
  const { env } = process;
  const { feed, watch, check } = flags;
  const hints = QUOTE_HINTS.filter((hint) => hint !== 'timeZone');
  warnOfIgnored(flags, [...hints, 'speed', 'regime', 'seed'], 'on a live source');
  if (check) warnOfIgnored(flags, ['kafka', 'redis'], 'with --check');
  const given = { ...readOptionsOf(flags), feed, watch, replay: [], kafkaBrokers: flags.kafka };
  const settings = readSettings(feedSettings, env, given);
  const usesRedis = !check && Boolean(flags.redis ?? env.VIXD_REDIS_URL);
  // A check's report says all that its log would.
  const logLevel = check && env.VIXD_LOG_LEVEL !== 'debug' ? 'silent' : undefined;
  const common = usesRedis ? await daemonSettings(flags.redis) : readSettings(commonSettings, env);
  warnOfUnknownVariables(createContext(common).log);
  const context = await withDesk(createContext({ ...common, ...(logLevel && { logLevel }) }));
  const sources = await prepareSources(settings, env);
  if (sources.length === 0) throw new InputError('Name what to check: --feed NAME or --watch DIR.');
  if (check) return checkSources(context, { ...settings, sources }, flags);
  if (flags.kafka === undefined && !env.VIXD_KAFKA_BROKERS) {
    throw new InputError('Give --kafka HOST:PORT. Without Kafka, use vixd up --feed NAME.');
  }

  const sink = await kafkaSink(context, settings);
  const lifecycle = new Lifecycle(context.log);
  await lifecycle.run(async () => {
    const options = { ...settings, sources, sink, usesRedis };
    const running = lifecycle.add('feed', startLiveFeed(context, options));
    await running.ended;
    throw new Error(running.problems().join('\n'));
  });
}

/** Connects, listens and reports. It fails unless every source connects and gives something. */
async function checkSources(
  context: DeskContext,
  options: FeedSettings & { sources: ConfiguredSource[] },
  flags: FeedFlags,
): Promise<void> {
  const cache = new QuoteCache({ maxQuoteAgeMs: 1000 * context.settings.maxQuoteAgeSeconds });
  const sink = {
    send: (quotes: readonly Quote[]) => Promise.resolve(quotes.forEach((one) => cache.apply(one))),
    close: () => Promise.resolve(),
  };
  printNotes(['Connecting, and waiting for quotes. This takes up to two minutes.']);
  const running = startLiveFeed(context, { ...options, sink, usesRedis: false });
  const sources = await whenQuiet(() => running.states());
  await running.stop();

  const snapshot = cache.snapshot();
  const records = snapshot ? await calibrateSnapshot(snapshot, context) : {};
  const missing = missingForFairValues(records);
  const failed = sources.filter(({ state, quotes }) => state !== 'connected' || quotes === 0);
  const hasDoubts = sources.some((source) => verdictOnSource(source).reasons.length > 0);
  const verdict =
    failed.length === 0
      ? `Every source connected and gave quotes${hasDoubts ? ', but see the lines marked !' : '.'}`
      : `NOT READY: ${failed.map(({ name, state }) => `${name} ${state === 'connected' ? 'gave no quote' : 'is not connected'}`).join('; ')}.`;
  const sections = [...sources.map(sourceLines), missing].filter((lines) => lines.length > 0);
  printResult(flags, {
    json: { ready: failed.length === 0, sources, missing },
    rows: () => [],
    report: () => [...sections.flatMap((lines) => [...lines, '']), verdict],
  });
  if (failed.length > 0) process.exitCode = 1;
}

async function whenQuiet(states: () => SourceState[]): Promise<SourceState[]> {
  const started = performance.now();
  let last = { progress: '', at: started };
  for (;;) {
    await sleep(POLL_MS);
    const [sources, now] = [states(), performance.now()];
    const progress = JSON.stringify(
      sources.map(({ state, quotes, groups }) => [state, quotes > 0, groups]),
    );
    if (progress !== last.progress) last = { progress, at: now };
    const mayRetry = now - started < RETRYING_MS;
    const isOpening = sources.some(
      ({ state, failures }) =>
        state === 'connecting' || (state === 'retrying' && failures < ATTEMPTS && mayRetry),
    );
    const isQuiet = !isOpening && now - last.at >= QUIET_MS;
    const isOver = sources.every(({ state }) => state === 'refused');
    if (isQuiet || isOver || now - started >= LONGEST_CHECK_MS) return sources;
  }
}

import type { RunningArchiver } from '@vixd/archiver';
import { startCalibrator } from '@vixd/calibrator';
import { loadHistory, withDesk, type DeskContext } from '@vixd/desk';
import {
  openSource,
  passOnCloses,
  prepareSources,
  ReplayControl,
  startFeed,
  startLiveFeed,
  type FeedOptions,
} from '@vixd/feed';
import { startGateway } from '@vixd/gateway';
import { startIngest } from '@vixd/ingest';
import { findCheckpoints, type Checkpoint } from '@vixd/portfolio';
import { directLink, kafkaSink } from '@vixd/quote-log';
import { startRisk } from '@vixd/risk';
import { contextFor, createContext, healthRoutes } from '@vixd/service';
import type { ConfiguredSource } from '@vixd/sources';
import { openRedis } from '@vixd/store';
import { readRecords } from '@vixd/subscriber';
import { startWorker } from '@vixd/worker';
import { withDeskFlags } from '../desk-options.ts';
import { printFileReports } from '../input-options.ts';
import { adviseOnFairValues } from './advice.ts';
import { prepareArchive, startArchiving } from './archiving.ts';
import { banner } from './banner.ts';
import { Lifecycle, untilStopped } from './lifecycle.ts';
import { startLocalRedis } from './local-redis.ts';
import { planOf, type Plan, type UpFlags } from './plan.ts';
import { Replay, type Stage } from './replay.ts';
import { warnOfUnknownVariables } from './services.ts';

/** Runs every service in this process. They still meet only in Redis. */
export async function up(flags: UpFlags): Promise<void> {
  const plan = planOf(flags, process.env);
  const base = await withDesk(createContext(plan.common));
  const lifecycle = new Lifecycle(base.log);
  const desk = withDeskFlags(base.desk, flags);
  warnOfUnknownVariables(base.log);

  await lifecycle.run(async () => {
    const sources = plan.feed ? await prepareSources(plan.feed, process.env) : [];
    const isLive = sources.length > 0;
    const feed = isLive ? plan.feed : plan.feed && (await withSource(plan.feed, { ...base, desk }));
    const risk = { ...plan.risk, checkpoints: await checkpointsOf(feed, base) };
    await prepareArchive(plan);
    await loadHistory(base, plan.risk);
    const redisUrl = await provideRedis(
      isLive ? { ...plan, feed: undefined } : plan,
      base,
      lifecycle,
    );
    const context = { ...base, desk, settings: { ...base.settings, redisUrl } };
    const dashboardUrl = await startServices({ ...plan, feed, risk, sources }, context, lifecycle);
    process.stdout.write(banner(plan, { redisUrl, dashboardUrl }));
    if (isLive) lifecycle.add('advice', adviseOnFairValues(context));
    await untilStopped();
  });
}

/** The files are read first, so that a bad one starts no server. */
async function withSource(feed: FeedOptions, context: DeskContext): Promise<FeedOptions> {
  const feedSource = await openSource(contextFor('feed', context), feed);
  printFileReports(feedSource.reports);
  return { ...feed, feedSource };
}

/** A fast replay can pass a close between two fits, so the risk service is given such moments. */
async function checkpointsOf(
  feed: FeedOptions | undefined,
  { calendar, settings }: DeskContext,
): Promise<Checkpoint[] | undefined> {
  const { rate, maxQuoteAgeSeconds } = settings;
  const quotes = feed?.feedSource?.quotes;
  return (
    quotes && findCheckpoints(quotes, { calendar, rate, maxQuoteAgeMs: 1000 * maxQuoteAgeSeconds })
  );
}

async function provideRedis(
  { localRedis, feed }: Plan,
  { settings, log }: DeskContext,
  lifecycle: Lifecycle,
): Promise<string> {
  if (localRedis === undefined) {
    const redis = await openRedis(settings);
    const { curve } = await readRecords(redis).finally(() => redis.disconnect());
    const holdsReal = curve !== undefined && curve.origin !== 'simulated';
    if (holdsReal && feed && !feed.replay) {
      log.warn('This Redis holds real quotes, so the simulated ones will be refused');
    } else if (curve && feed && (holdsReal || !feed.replay)) {
      const { asOf, origin } = curve;
      log.warn({ asOf, origin }, 'This Redis already holds quotes. Earlier quotes will not show');
    }
    return settings.redisUrl;
  }
  const order = { preferred: localRedis, password: settings.redisPassword };
  const { url, kind } = lifecycle.add('redis', await startLocalRedis(order));
  if (kind === 'embedded') log.warn('The embedded Redis is for trials only. Install redis-server');
  return url;
}

/** Returns the dashboard's address. The feed starts last, so it stops first. */
async function startServices(
  plan: Plan & { sources: ConfiguredSource[] },
  context: DeskContext,
  lifecycle: Lifecycle,
): Promise<string> {
  const as = (service: string): DeskContext => contextFor(service, context);
  const health = healthRoutes(context.metrics, () => lifecycle.problems());
  const gateway = lifecycle.add('gateway', await startGateway(as('gateway'), plan.gateway, health));
  const archiver = await startArchiving(plan, as('archiver'), lifecycle);
  const { feed, usesKafka } = plan;
  if (!feed?.feedSource?.quotes) {
    await startMarket(plan, context, lifecycle, { archiver });
    return gateway.url;
  }
  const { feedSource } = feed;
  lifecycle.add('files', { problems: () => [], stop: () => feedSource.close() });
  const control = new ReplayControl(feed.feedSource.quotes, feed.speed);
  const start = (stage: Stage): Promise<void> => {
    const pass = { ...plan, feed: { ...feed, feedSource: control.pass() } };
    return startMarket(pass, context, stage, { archiver, control });
  };
  await lifecycle.add('replay', new Replay(as('replay'), { control, usesKafka, start })).start();
  return gateway.url;
}

/** The services that rest on the quote store. A replay that goes back starts them again. */
async function startMarket(
  plan: Plan & { sources: ConfiguredSource[] },
  context: DeskContext,
  lifecycle: Stage,
  { archiver, control }: { archiver?: RunningArchiver; control?: ReplayControl },
): Promise<void> {
  const as = (service: string): DeskContext => contextFor(service, context);
  const direct = plan.usesKafka ? undefined : directLink(context);
  const link = direct && (archiver?.tap(direct, (quotes) => !!control?.isRepeat(quotes)) ?? direct);
  const calibrator = { ...plan.calibrator, isPaused: () => !!control?.isPaused };

  lifecycle.add('risk', await startRisk(as('risk'), plan.risk));
  lifecycle.add('worker', await startWorker(as('worker'), plan.worker));
  lifecycle.add('ingest', await startIngest(as('ingest'), plan.ingest, link?.source));
  lifecycle.add('calibrator', await startCalibrator(as('calibrator'), calibrator));
  if (plan.feed && plan.sources.length > 0) {
    const sink = link?.sink ?? (await kafkaSink(as('feed'), plan.feed));
    const options = { ...plan.feed, sources: plan.sources, sink, usesRedis: true };
    lifecycle.add('feed', startLiveFeed(as('feed'), options));
  } else if (plan.feed) {
    if (link && plan.feed.replay) {
      const stop = passOnCloses(as('feed'), (quotes) => link.sink.send(quotes));
      lifecycle.add('closes', { problems: () => [], stop });
    }
    const feed = lifecycle.add('feed', await startFeed(as('feed'), plan.feed, link?.sink));
    feed.finished.catch((err: unknown) => context.log.error({ err }, 'The feed failed'));
  }
}

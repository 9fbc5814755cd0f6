import { randomBytes } from 'node:crypto';
import { archiverSettings, type ArchiverSettings } from '@vixd/archiver';
import { calibratorSettings } from '@vixd/calibrator';
import {
  feedSettings,
  LONG_GAP_MS,
  sourceNames,
  type FeedOptions,
  type FeedSettings,
} from '@vixd/feed';
import { gatewaySettings } from '@vixd/gateway';
import { ingestSettings } from '@vixd/ingest';
import { InputError } from '@vixd/market';
import { riskSettings } from '@vixd/risk';
import { commonSettings, readSettings, type Environment, type Settings } from '@vixd/service';
import { workerSettings } from '@vixd/worker';
import type { z } from 'zod';
import { warnOfIgnored } from '../ignored-flags.ts';
import { QUOTE_HINTS, readOptionsOf } from '../input-options.ts';
import type { CalculationFlags } from '../one-off.ts';
import type { RedisKind } from './local-redis.ts';
import { privatePasswordVariable } from './private-password.ts';

export interface UpFlags extends CalculationFlags {
  feed?: string[];
  watch?: string[];
  replay?: string[];
  replayDay?: string;
  speed?: string;
  regime?: string;
  kafka?: string;
  redis?: string;
  port?: string;
  positions?: string[];
}

/** Everything that `vixd up` will run, checked before any of it starts. */
export interface Plan {
  common: Settings;
  /** The Redis to start, when none is configured. */
  localRedis: RedisKind | undefined;
  /** The variable that holds that Redis's password, if it has one. */
  passwordVariable: string | undefined;
  usesKafka: boolean;
  /** Absent when the quotes come from the desk's own producer. */
  feed: FeedOptions | undefined;
  ingest: z.infer<typeof ingestSettings>;
  calibrator: z.infer<typeof calibratorSettings>;
  worker: z.infer<typeof workerSettings>;
  risk: z.infer<typeof riskSettings>;
  archiver: ArchiverSettings;
  gateway: z.infer<typeof gatewaySettings>;
}

export function planOf(flags: UpFlags, variables: Environment): Plan {
  const { config, rate, replay, speed, regime, seed, port, positions, archive } = flags;
  const redis = flags.redis ?? (variables.VIXD_REDIS_URL || undefined);
  const localRedis = redis === 'embedded' ? redis : redis ? undefined : 'redis-server';
  const env = localRedis ? { ...privateGroup(), ...withoutRedis(variables) } : variables;
  const kafka = { kafkaBrokers: flags.kafka };
  const usesKafka = Boolean(flags.kafka ?? env.VIXD_KAFKA_BROKERS);

  const live = { feed: flags.feed, watch: flags.watch };
  const { onProgress, ...hints } = readOptionsOf(flags);
  const feed = readSettings(feedSettings, env, {
    ...hints,
    ...kafka,
    ...live,
    replay,
    replayDay: flags.replayDay,
    speed,
    regime,
    seed,
  });
  const isLive = sourceNames(feed).length > 0;
  checkSource(flags, feed);
  const hasFeed = isLive || feed.replay !== undefined || regime !== undefined || !usesKafka;
  const past = { ...hints, history: flags.history, settlements: flags.settlements, archive };
  const risk = readSettings(riskSettings, env, { ...past, positions });
  // A trial with no positions of its own shows a sample book.
  const isTrial = hasFeed && risk.positions === undefined && !env.VIXD_SAMPLE_BOOK;
  const redisUrl = localRedis ? undefined : flags.redis;
  const passwordVariable = localRedis && privatePasswordVariable(variables);
  const redisPassword = passwordVariable && variables[passwordVariable]?.trim();
  return {
    common: readSettings(commonSettings, env, {
      config,
      rate,
      redisUrl,
      redisPassword,
      encoding: flags.encoding,
    }),
    localRedis,
    passwordVariable,
    usesKafka,
    feed: hasFeed ? { ...feed, onProgress } : undefined,
    ingest: readSettings(ingestSettings, env, kafka),
    calibrator: readSettings(
      calibratorSettings,
      { ...patienceFor(feed), ...env },
      { ...past, replay },
    ),
    worker: readSettings(workerSettings, env),
    risk: { ...risk, sampleBook: risk.sampleBook || isTrial },
    archiver: readSettings(archiverSettings, env, { ...kafka, archive }),
    gateway: readSettings(gatewaySettings, env, { port, archive }),
  };
}

function checkSource(flags: UpFlags, feed: FeedSettings): void {
  const isLive = sourceNames(feed).length > 0;
  if (isLive) warnOfIgnored(flags, ['regime'], 'on a live source');
  if (feed.replay === undefined) warnOfIgnored(flags, ['replayDay'], 'without --replay');
  if (feed.replay !== undefined) {
    warnOfIgnored(flags, ['regime'], 'on a replay');
  } else if (flags.speed !== undefined) {
    throw new InputError(
      '--speed is the pace of a replay, so it needs --replay FILE. Other quotes come in real time.',
    );
  } else if (!('history' in flags)) {
    const unused = QUOTE_HINTS.filter((hint) => !feed.watch || hint !== 'timeZone');
    warnOfIgnored(flags, unused, 'without --replay');
  }
}

/** A slow replay may wait longer between two quotes than a silence that would mean its end. */
function patienceFor({ replay, speed }: FeedSettings): Environment {
  if (replay === undefined || speed === 'max') return {};
  const seconds = (2 * LONG_GAP_MS) / 1000 / speed;
  const { staleAfterSeconds } = readSettings(calibratorSettings, {});
  return { VIXD_STALE_AFTER_SECONDS: String(Math.max(seconds, staleAfterSeconds)) };
}

/** A book of its own needs every partition, so it cannot share a consumer group. */
function privateGroup(): Environment {
  return { VIXD_KAFKA_GROUP: `vixd-up-${randomBytes(6).toString('hex')}` };
}

function withoutRedis(env: Environment): Environment {
  return Object.fromEntries(
    Object.entries(env).filter(([name]) => !name.startsWith('VIXD_REDIS_')),
  );
}

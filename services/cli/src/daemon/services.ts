import { archiverSettings, startArchiver } from '@vixd/archiver';
import { calibratorSettings, startCalibrator } from '@vixd/calibrator';
import type { DeskContext } from '@vixd/desk';
import {
  feedSettings,
  prepareSources,
  sourceSettings,
  startFeed,
  startLiveFeed,
  type FeedSettings,
} from '@vixd/feed';
import { gatewaySettings, startGateway } from '@vixd/gateway';
import { ingestSettings, startIngest } from '@vixd/ingest';
import { kafkaSink } from '@vixd/quote-log';
import { riskSettings, startRisk } from '@vixd/risk';
import {
  commonSettings,
  readSettings,
  unknownVariables,
  type HealthRoutes,
  type Logger,
  type RunningService,
} from '@vixd/service';
import { startWorker, workerSettings } from '@vixd/worker';
import type { z } from 'zod';

/** A feed that replays files ends by itself. */
export type StartedService = RunningService & { finished?: Promise<unknown> };

interface ServiceDefinition {
  settings: z.ZodObject;
  start: (context: DeskContext, health: HealthRoutes) => Promise<StartedService>;
}

function define<Schema extends z.ZodObject>(
  settings: Schema,
  start: (
    context: DeskContext,
    settings: z.infer<Schema>,
    health: HealthRoutes,
  ) => Promise<StartedService>,
): ServiceDefinition {
  return {
    settings,
    start: (context, health) => start(context, readSettings(settings, process.env), health),
  };
}

/** A source that was refused keeps its process, or a restart would try the same login again. */
async function serveFeed(context: DeskContext, settings: FeedSettings): Promise<StartedService> {
  const sources = await prepareSources(settings, process.env);
  if (sources.length === 0) return startFeed(context, settings);
  const sink = await kafkaSink(context, settings);
  return startLiveFeed(context, { ...settings, sources, sink, usesRedis: true });
}

export const services = {
  feed: define(feedSettings, serveFeed),
  ingest: define(ingestSettings, (context, settings) => startIngest(context, settings)),
  calibrator: define(calibratorSettings, startCalibrator),
  worker: define(workerSettings, startWorker),
  risk: define(riskSettings, startRisk),
  archiver: define(archiverSettings, (context, settings) => startArchiver(context, settings)),
  gateway: define(gatewaySettings, startGateway),
};

export type ServiceName = keyof typeof services;

/** A misspelt variable would otherwise leave its default in force without a word. */
export function warnOfUnknownVariables(log: Logger): void {
  const schemas = [commonSettings, ...Object.values(services).map(({ settings }) => settings)];
  const variables = unknownVariables([...schemas, ...sourceSettings], process.env);
  if (variables.length > 0) log.warn({ variables }, 'These variables are not settings of vixd');
}

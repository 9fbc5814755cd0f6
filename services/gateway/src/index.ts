import { isoTime } from '@vixd/market';
import type { HealthRoutes, RunningService } from '@vixd/service';
import { Gauge } from 'prom-client';
import { addArchiveRoutes } from './archive-routes.ts';
import { addCalculationRoutes, type GatewayContext } from './calculation-routes.ts';
import { EventStreams } from './event-streams.ts';
import { addHealthRoutes } from './health-routes.ts';
import { createHttpServer, listen } from './http-server.ts';
import { RecordMirror } from './record-mirror.ts';
import { addRecordRoutes } from './record-routes.ts';
import { addSchemaRoutes } from './schema-routes.ts';
import type { GatewaySettings } from './settings.ts';

export { gatewaySettings, type GatewaySettings } from './settings.ts';

const HEARTBEAT_MS = 2000;

/** Serves the dashboard and the records, and `health` too if the process has no other listener. */
export async function startGateway(
  context: GatewayContext,
  settings: GatewaySettings,
  health?: HealthRoutes,
): Promise<RunningService & { url: string }> {
  const app = createHttpServer(context, settings);
  const streams = new EventStreams(context.now);
  const mirror = new RecordMirror(context, {
    onChange: (name, status, read) => streams.publish(name, { status, read }),
    onRemoved: (name) => streams.remove(name),
    onConnection: beat,
  });
  const heart = setInterval(beat, HEARTBEAT_MS);
  beat();

  addRecordRoutes(app, { mirror, streams, maxStreams: settings.maxStreams });
  addArchiveRoutes(app, settings.archive, () => mirror.get('curve')?.origin);
  addCalculationRoutes(app, context, mirror);
  app.get('/v1/features', () => ({ archive: settings.archive !== undefined }));
  addSchemaRoutes(app);
  if (health) addHealthRoutes(app, health);
  new Gauge({
    name: 'vixd_gateway_event_streams',
    help: 'Event streams that are open',
    registers: [context.metrics],
    collect() {
      this.set(streams.size);
    },
  });

  function beat(): void {
    const redis = mirror.isConnected ? 'connected' : 'disconnected';
    streams.beat({ time: isoTime(context.now()), redis });
  }

  async function stop(): Promise<void> {
    clearInterval(heart);
    mirror.close();
    await app.close();
  }

  const url = await listen(app, settings).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  const problems = (): string[] => (mirror.isConnected ? [] : ['The gateway cannot reach Redis.']);
  return { url, problems, stop };
}

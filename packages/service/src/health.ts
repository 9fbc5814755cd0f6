import { once } from 'node:events';
import { createServer } from 'node:http';
import { collectDefaultMetrics, Gauge, type Registry } from 'prom-client';
import type { RunningService, ServiceContext } from './service.ts';

export interface HealthReply {
  code: number;
  contentType: string;
  body: string;
}

export type HealthRoutes = Record<'/healthz' | '/readyz' | '/metrics', () => Promise<HealthReply>>;

/** Liveness, readiness and Prometheus metrics, for any HTTP server to mount. Call it once a process. */
export function healthRoutes(metrics: Registry, problems: () => string[]): HealthRoutes {
  // The default samples the event loop every 10 ms, which an idle daemon would notice.
  collectDefaultMetrics({ register: metrics, eventLoopMonitoringPrecision: 500 });
  new Gauge({
    name: 'vixd_ready',
    help: 'Whether the process can do its job',
    registers: [metrics],
    collect() {
      this.set(problems().length === 0 ? 1 : 0);
    },
  });
  return {
    '/healthz': () => Promise.resolve(json(200, { alive: true })),
    '/readyz': () => {
      const found = problems();
      const ready = found.length === 0;
      return Promise.resolve(json(ready ? 200 : 503, { ready, problems: found }));
    },
    '/metrics': async () => ({
      code: 200,
      contentType: metrics.contentType,
      body: await metrics.metrics(),
    }),
  };
}

/** Serves the health routes on VIXD_HEALTH_PORT. */
export async function serveHealth(
  { settings }: ServiceContext,
  routes: HealthRoutes,
): Promise<RunningService> {
  const byPath = new Map(Object.entries(routes));
  const server = createServer((request, response) => {
    const route = byPath.get(request.url?.split('?')[0] ?? '');
    void (route?.() ?? Promise.resolve(json(404, { error: 'not found' })))
      .catch((error: Error) => json(500, { error: error.message }))
      .then(({ code, contentType, body }) => {
        response.writeHead(code, { 'content-type': contentType }).end(body);
      });
  });
  await once(server.listen(settings.healthPort, settings.healthHost), 'listening');
  return {
    problems: () => [],
    stop() {
      server.close().closeAllConnections();
      return Promise.resolve();
    },
  };
}

function json(code: number, value: object): HealthReply {
  return { code, contentType: 'application/json', body: JSON.stringify(value) };
}

import type { HealthRoutes } from '@vixd/service';
import type { FastifyInstance } from 'fastify';

/** Probes come with no token and under any host name. Metrics are guarded as the records are. */
export function addHealthRoutes(app: FastifyInstance, routes: HealthRoutes): void {
  for (const [path, answer] of Object.entries(routes)) {
    const exposure = path === '/metrics' ? undefined : 'probe';
    app.get(path, { config: { exposure } }, async (_, reply) => {
      const { code, contentType, body } = await answer();
      return reply.code(code).type(contentType).send(body);
    });
  }
}

import type { Calculated } from '@vixd/records';
import type { FastifyInstance } from 'fastify';

type Answer = Calculated<{ file?: { name: string; text: string } }>;

/** A calculation that is asked for `format=csv` writes the file on its own thread. This sends it. */
export function sendCalculatedFiles(app: FastifyInstance): void {
  app.addHook('onSend', async ({ routeOptions, query }, reply, payload) => {
    const isCalculated = routeOptions.url === '/v1/calculations/*' && reply.statusCode === 200;
    if (!isCalculated || (query as { format?: unknown }).format !== 'csv') return payload;
    const { file, asOf } = JSON.parse(payload as string) as Answer;
    if (!file) return payload;
    const name = `vixd-${file.name}-${asOf.replace(/[-:]|\.\d+/g, '')}.csv`;
    void reply
      .type('text/csv; charset=utf-8')
      .header('content-disposition', `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"`);
    return file.text;
  });
}

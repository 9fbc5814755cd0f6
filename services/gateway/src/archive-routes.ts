import { marketOf, MARKETS } from '@vixd/archive';
import type { Envelope } from '@vixd/records';
import { Thread } from '@vixd/service';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { ArchiveAnswer, ArchiveQuestion } from './archive-thread.ts';
import { refuse } from './guards.ts';
import { nameList } from './record-routes.ts';

const ROUTES = {
  '/v1/archive': 'days',
  '/v1/archive/days/*': 'day',
  '/v1/archive/records': 'records',
  '/v1/archive/records/*': 'record',
  '/v1/archive/series/*': 'series',
} as const;

const MOST_WAITING = 32;
const LIMIT_MS = 20_000;

const text = z.string('A parameter is given twice.').max(200).optional();
const parameters = z.strictObject({
  market: z.enum(MARKETS, `market is ${MARKETS.join(' or ')}.`).optional(),
  names: nameList('names'),
  ...{ at: text, figure: text, from: text, to: text, every: text },
});

/** Answers one question at a time, on a thread that is started by the first. */
export function addArchiveRoutes(
  app: FastifyInstance,
  archive: string | undefined,
  currentOrigin: () => Envelope['origin'] | undefined,
): void {
  const thread = new Thread<ArchiveQuestion, ArchiveAnswer>('gateway-archive.js', archive);
  let turn: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  app.addHook('onClose', () => thread.stop());

  for (const [route, topic] of Object.entries(ROUTES)) {
    app.get<{ Params: { '*'?: string } }>(route, async ({ query, params }, reply) => {
      if (archive === undefined) return refuse(reply, 404, 'This daemon keeps no archive.');
      const { data, error } = parameters.safeParse({ ...(query as object) });
      if (error) return refuse(reply, 400, error.issues[0].message);
      if (waiting >= MOST_WAITING) return refuse(reply, 503, 'Too many look-ups are waiting.');
      const origin = currentOrigin();
      const market = data.market ?? (origin && marketOf(origin));
      const question = { ...data, topic, market, subject: params['*'] ?? '' };
      // A reader that has gone, as when a slider moves on, costs nothing.
      const asking = turn.then(() =>
        reply.raw.destroyed ? undefined : thread.call(question, LIMIT_MS),
      );
      turn = asking.catch(() => undefined);
      waiting += 1;
      try {
        const answer = await asking;
        if (!answer) return reply.hijack();
        return await reply.code(answer.code).type('application/json').send(answer.body);
      } catch (fault) {
        if (!(fault as Error).message.startsWith('no answer')) throw fault;
        return refuse(reply, 503, 'That look-up takes too long. Ask for a shorter span.');
      } finally {
        waiting -= 1;
      }
    });
  }
}

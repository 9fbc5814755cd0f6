import { marketOf, MARKETS } from '@vixd/archive';
import type { Envelope, ThreadAnswer } from '@vixd/records';
import { Thread } from '@vixd/service';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { ArchiveQuestion } from './archive-thread.ts';
import { formatParameters } from './csv.ts';
import { refuse } from './guards.ts';
import { QuestionQueue } from './question-queue.ts';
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
const TOO_SLOW = 'That look-up takes too long. Ask for a shorter span.';

const text = z.string('A parameter is given twice.').max(200).optional();
const parameters = z.strictObject({
  market: z.enum(MARKETS, `market is ${MARKETS.join(' or ')}.`).optional(),
  names: nameList('names'),
  ...{ at: text, figure: text, from: text, to: text, every: text },
  ...formatParameters.shape,
});

/** Answers one question at a time, on a thread that is started by the first. */
export function addArchiveRoutes(
  app: FastifyInstance,
  archive: string | undefined,
  currentOrigin: () => Envelope['origin'] | undefined,
): void {
  const thread = new Thread<ArchiveQuestion, ThreadAnswer>('gateway-archive.js', archive);
  const queue = new QuestionQueue(MOST_WAITING, TOO_SLOW);
  app.addHook('onClose', () => thread.stop());

  for (const [route, topic] of Object.entries(ROUTES)) {
    app.get<{ Params: { '*'?: string } }>(route, ({ query, params }, reply) => {
      if (archive === undefined) return refuse(reply, 404, 'This daemon keeps no archive.');
      const { data, error } = parameters.safeParse({ ...(query as object) });
      if (error) return refuse(reply, 400, error.issues[0].message);
      if (queue.isFull) return refuse(reply, 503, 'Too many look-ups are waiting.');
      const origin = currentOrigin();
      const market = data.market ?? (origin && marketOf(origin));
      const question = { ...data, topic, market, subject: params['*'] ?? '' };
      return queue.answer(reply, () => thread.call(question, LIMIT_MS));
    });
  }
}

import { BOOK_CALCULATIONS, type Calculated } from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Allowance } from './allowance.ts';
import { CalculationThread, type Question } from './calculation-thread.ts';
import { refuse } from './guards.ts';
import { QuestionQueue } from './question-queue.ts';
import type { RecordMirror } from './record-mirror.ts';

/** The desk's configuration means nothing to the gateway, which hands it to its threads. */
export type GatewayContext = ServiceContext & { desk?: unknown };

type Answer = Calculated<{ file?: { name: string; text: string } }>;

const LONGEST_ADDRESS = 4000;
const MOST_WAITING = 16;
const QUESTIONS = { most: 100, perSecond: 20 };
/** In the long run, a thread works for half of the time at most. */
const WORK_SECONDS = { most: 60, perSecond: 0.5 };

/** Each of two threads answers one question at a time, and is started by its first. */
export function addCalculationRoutes(
  app: FastifyInstance,
  { desk, now }: GatewayContext,
  mirror: RecordMirror,
): void {
  const questions = new Allowance(QUESTIONS, now);
  const [onMarket, onBooks] = [false, true].map((readsBooks) => ({
    thread: new CalculationThread(mirror, { desk, readsBooks }),
    queue: new QuestionQueue(MOST_WAITING, 'That calculation takes too long.'),
    work: new Allowance(WORK_SECONDS, now),
  }));
  app.addHook('onClose', () => Promise.all([onMarket.thread.stop(), onBooks.thread.stop()]));

  app.get<{ Params: { '*': string }; Querystring: Question['query'] }>(
    '/v1/calculations/*',
    { onSend: asFile },
    ({ url, headers, params: { '*': name }, query }, reply) => {
      // With no token, any site that a trader visits could spend the desk's allowance on images.
      if (headers['sec-fetch-site'] === 'cross-site' && headers['sec-fetch-dest'] !== 'document') {
        return refuse(reply, 403, "Another site's page cannot ask for a calculation.");
      }
      if (url.length > LONGEST_ADDRESS) return refuse(reply, 414, 'That question is too long.');
      const { thread, queue, work } = BOOK_CALCULATIONS.includes(name) ? onBooks : onMarket;
      const wait = Math.max(questions.waitSeconds, work.waitSeconds, queue.isFull ? 1 : 0);
      if (wait > 0) {
        reply.header('retry-after', wait);
        return refuse(reply, 429, askAgain(wait));
      }
      questions.spend(1);
      return queue.answer(reply, () => {
        // Those that were let in together must not each run to the time limit.
        const { waitSeconds } = work;
        if (waitSeconds > 0) {
          reply.header('retry-after', waitSeconds);
          return Promise.resolve({
            code: 429,
            body: JSON.stringify({ error: askAgain(waitSeconds) }),
          });
        }
        const startedAt = now();
        return thread
          .ask({ name, query: { ...query } })
          .finally(() => work.spend((now() - startedAt) / 1000));
      });
    },
  );
}

/** A calculation that is asked for `format=csv` writes the file on its own thread. This sends it. */
function asFile(
  { query }: FastifyRequest<{ Querystring: Question['query'] }>,
  reply: FastifyReply,
  payload: unknown,
): Promise<unknown> {
  const isAsked = query.format === 'csv' && reply.statusCode === 200;
  const answer = isAsked ? (JSON.parse(payload as string) as Answer) : undefined;
  if (!answer?.file) return Promise.resolve(payload);
  const name = `vixd-${answer.file.name}-${answer.asOf.replace(/[-:]|\.\d+/g, '')}.csv`;
  void reply
    .type('text/csv; charset=utf-8')
    .header('content-disposition', `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"`);
  return Promise.resolve(answer.file.text);
}

function askAgain(seconds: number): string {
  return `Too much is being calculated. Ask again in ${seconds} s.`;
}

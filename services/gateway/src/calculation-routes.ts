import {
  CALCULATED_FROM,
  familyOf,
  type CalculationReply,
  type CalculationRequest,
  type Published,
  type RecordName,
  type RecordSet,
  type ThreadAnswer,
} from '@vixd/records';
import { Thread, type ServiceContext } from '@vixd/service';
import type { FastifyInstance } from 'fastify';
import { Allowance } from './allowance.ts';
import { refuse } from './guards.ts';
import { QuestionQueue } from './question-queue.ts';
import type { RecordMirror } from './record-mirror.ts';

/** The desk's configuration means nothing to the gateway, which hands it to its thread. */
export type GatewayContext = ServiceContext & { desk?: unknown };

const LONGEST_ADDRESS = 4000;
const MOST_WAITING = 16;
const LIMIT_MS = 60_000;
const QUESTIONS = { most: 100, perSecond: 20 };
/** In the long run, calculations take half of one core at most. */
const WORK_SECONDS = { most: 60, perSecond: 0.5 };

type Question = Pick<CalculationRequest, 'name' | 'query'>;

/** Answers one question at a time, on a thread that is started by the first. */
export function addCalculationRoutes(
  app: FastifyInstance,
  { desk, now }: GatewayContext,
  mirror: RecordMirror,
): void {
  const thread = new CalculationThread(desk, mirror);
  const queue = new QuestionQueue(MOST_WAITING, 'That calculation takes too long.');
  const [questions, work] = [new Allowance(QUESTIONS, now), new Allowance(WORK_SECONDS, now)];
  app.addHook('onClose', () => thread.stop());

  app.get<{ Params: { '*': string }; Querystring: Question['query'] }>(
    '/v1/calculations/*',
    ({ url, params, query }, reply) => {
      if (url.length > LONGEST_ADDRESS) return refuse(reply, 414, 'That question is too long.');
      const wait = Math.max(questions.waitSeconds, work.waitSeconds, queue.isFull ? 1 : 0);
      if (wait > 0) {
        reply.header('retry-after', wait);
        return refuse(reply, 429, `Too much is being calculated. Ask again in ${wait} s.`);
      }
      questions.spend(1);
      return queue.answer(reply, () => {
        const startedAt = now();
        return thread
          .ask({ name: params['*'], query: { ...query } })
          .finally(() => work.spend((now() - startedAt) / 1000));
      });
    },
  );
}

/** Sends its thread only the records that have changed since the last question. */
class CalculationThread {
  readonly #thread: Thread<CalculationRequest, CalculationReply>;
  readonly #mirror: RecordMirror;
  #sent = new Map<RecordName, Published | undefined>();

  constructor(desk: unknown, mirror: RecordMirror) {
    this.#thread = new Thread('gateway-calculations.js', desk);
    this.#mirror = mirror;
  }

  async ask(question: Question): Promise<ThreadAnswer> {
    const names = this.#mirror.names().filter((name) => CALCULATED_FROM.includes(familyOf(name)));
    const current = new Map(names.map((name) => [name, this.#mirror.get(name)]));
    const changes = [...current].filter(([name, record]) => record !== this.#sent.get(name));
    this.#sent = current;
    const changed = Object.fromEntries(changes) as RecordSet;
    const reply = await this.#thread.call({ ...question, names, changed }, LIMIT_MS);
    if (reply !== 'send everything') return reply;
    this.#sent.clear();
    return this.ask(question);
  }

  stop(): Promise<void> {
    return this.#thread.stop();
  }
}

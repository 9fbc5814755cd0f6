import type { ThreadAnswer } from '@vixd/records';
import type { FastifyReply } from 'fastify';
import { sendCsv } from './csv.ts';
import { refuse } from './guards.ts';

/** Lets the requests for one thread take turns. */
export class QuestionQueue {
  readonly #mostWaiting: number;
  readonly #tooSlow: string;
  #turn: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  /** `tooSlow` is what a reader is told when the thread passes its time limit. */
  constructor(mostWaiting: number, tooSlow: string) {
    this.#mostWaiting = mostWaiting;
    this.#tooSlow = tooSlow;
  }

  get isFull(): boolean {
    return this.#waiting >= this.#mostWaiting;
  }

  /** A reader that has gone by its turn, as when a slider moves on, costs nothing. */
  async answer(reply: FastifyReply, ask: () => Promise<ThreadAnswer>): Promise<FastifyReply> {
    const asking = this.#turn.then(() => (reply.raw.destroyed ? undefined : ask()));
    this.#turn = asking.catch(() => undefined);
    this.#waiting += 1;
    try {
      const answer = await asking;
      if (!answer) return reply.hijack();
      if (answer.fileName) return sendCsv(reply, answer.fileName, answer.body);
      return reply.code(answer.code).type('application/json').send(answer.body);
    } catch (fault) {
      if (!(fault as Error).message.startsWith('no answer')) throw fault;
      return refuse(reply, 503, this.#tooSlow);
    } finally {
      this.#waiting -= 1;
    }
  }
}

import {
  CALCULATED_FROM,
  familyOf,
  type CalculationReply,
  type CalculationRequest,
  type Published,
  type RecordName,
  type RecordSet,
  type StoredRiskState,
  type ThreadAnswer,
} from '@vixd/records';
import { Thread } from '@vixd/service';
import type { RecordMirror } from './record-mirror.ts';

export type Question = Pick<CalculationRequest, 'name' | 'query'>;

const LIMIT_MS = 60_000;
const NO_REDIS = { code: 503, body: JSON.stringify({ error: 'The gateway cannot reach Redis.' }) };

/** Sends its thread only what has changed since the last question. */
export class CalculationThread {
  readonly #thread: Thread<CalculationRequest, CalculationReply>;
  readonly #mirror: RecordMirror;
  readonly #readsBooks: boolean;
  #sent = new Map<RecordName, Published | undefined>();
  #sentRisk: StoredRiskState[] = [];

  constructor(mirror: RecordMirror, { desk, readsBooks }: { desk: unknown; readsBooks: boolean }) {
    this.#thread = new Thread('gateway-calculations.js', desk);
    this.#mirror = mirror;
    this.#readsBooks = readsBooks;
  }

  async ask(question: Question): Promise<ThreadAnswer> {
    const risk = this.#readsBooks ? await this.#mirror.riskStates(this.#sentRisk) : [];
    if (!risk) return NO_REDIS;
    const names = this.#mirror.names().filter((name) => CALCULATED_FROM.includes(familyOf(name)));
    const current = new Map(names.map((name) => [name, this.#mirror.get(name)]));
    const changes = [...current].filter(([name, record]) => record !== this.#sent.get(name));
    [this.#sent, this.#sentRisk] = [current, risk];
    const changed = Object.fromEntries(changes) as RecordSet;
    const reply = await this.#thread.call({ ...question, names, changed, risk }, LIMIT_MS);
    if (reply !== 'send everything') return reply;
    this.#sent.clear();
    this.#sentRisk = [];
    return this.ask(question);
  }

  stop(): Promise<void> {
    return this.#thread.stop();
  }
}

import type { DeskConfig } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { Calendar, InputError, listOf } from '@vixd/market';
import { marketStateOf, newestRecord } from '@vixd/portfolio';
import {
  BOOK_CALCULATIONS,
  markStale,
  unavailable,
  type CalculationReply,
  type CalculationRequest,
  type RecordSet,
  type ThreadAnswer,
  type Verdict,
} from '@vixd/records';
import { checkInput, describeFault } from '@vixd/service';
import { followedBy, type Calculation, type CalculationInputs } from './calculation.ts';
import { CALCULATIONS } from './registry.ts';
import { NoBooks, RiskStates } from './risk-states.ts';

const NO_MARKET = 'No market is published yet.';

/** Keeps the records that it has been sent, and answers questions from them. */
export class Calculator {
  readonly #terms: Omit<CalculationInputs, 'records' | 'published' | 'state' | 'tradeDate'>;
  readonly #calculations: Record<string, Calculation>;
  readonly #risk = new RiskStates();
  #held: RecordSet = {};
  #inputs: CalculationInputs | undefined;

  constructor(desk: DeskConfig, calculations = CALCULATIONS) {
    const [calendar, products] = [new Calendar(desk.calendar), productTable(desk.etp)];
    this.#terms = { desk, config: desk.risk, calendar, products };
    this.#calculations = calculations;
  }

  answer(request: CalculationRequest): CalculationReply {
    if (!this.#take(request) || !this.#risk.take(request.risk ?? [])) return 'send everything';
    const { name, query } = request;
    if (!Object.hasOwn(this.#calculations, name)) {
      const names = listOf(Object.keys(this.#calculations), 'and');
      return refusal(404, `There is no such calculation. There are ${names}.`);
    }
    const calculation = this.#calculations[name];
    const checked = checkInput(calculation.question, query);
    if (checked.faults) {
      const [fault] = checked.faults;
      return refusal(400, `${String(fault.path.at(0) ?? name)} ${describeFault(fault)}.`);
    }
    const inputs = (this.#inputs ??= this.#gather());
    const source = inputs && newestRecord(inputs.records);
    if (!source && !BOOK_CALCULATIONS.includes(name)) return refusal(503, NO_MARKET);
    if (!source) return withoutFigures(NO_MARKET, request);
    try {
      const { asOf, snapshot, origin } = source;
      const answer = lapsing(calculation.answer(checked.value, inputs, this.#risk), inputs.records);
      return { code: 200, body: JSON.stringify({ asOf, snapshot, origin, ...answer }) };
    } catch (error) {
      if (error instanceof InputError) return refusal(400, error.message);
      if (error instanceof NoBooks) return withoutFigures(error.message, request);
      throw error;
    }
  }

  /** Whether it now holds every record. */
  #take({ names, changed }: CalculationRequest): boolean {
    const isSame = names.join() === Object.keys(this.#held).join();
    if (isSame && Object.keys(changed).length === 0) return true;
    const entries = names.map((name) => [name, changed[name] ?? this.#held[name]] as const);
    if (entries.some(([, record]) => record === undefined)) return false;
    this.#held = Object.fromEntries(entries) as RecordSet;
    this.#inputs = undefined;
    return true;
  }

  #gather(): CalculationInputs | undefined {
    const published = ofOneMarket(this.#held);
    const records = followedBy(this.#terms.desk, published);
    const state = marketStateOf(records);
    const { calendar } = this.#terms;
    return (
      state && {
        ...this.#terms,
        records,
        published,
        state,
        tradeDate: calendar.tradeDate(state.time),
      }
    );
  }
}

/** Records turn from simulated to real one by one. Only those of the curve's market are kept. */
function ofOneMarket(records: RecordSet): RecordSet {
  if (!records.curve) return records;
  const isSimulated = records.curve.origin === 'simulated';
  const kept = Object.entries(records).filter(
    ([, record]) => (record?.origin === 'simulated') === isSimulated,
  );
  return Object.fromEntries(kept) as RecordSet;
}

/** Whatever an answer rests on, it is not current once no record is. */
function lapsing(answer: Verdict, records: RecordSet): Verdict {
  const priced = Object.values(records).filter((one) => one && one.status !== 'unavailable');
  if (answer.status === 'stale' || priced.some((one) => one?.status !== 'stale')) return answer;
  return markStale(answer, ...(priced.at(0)?.reasons.slice(0, 1) ?? []));
}

/** Many a daemon has no books for good, which is no failure of the gateway's. */
function withoutFigures(reason: string, { query }: CalculationRequest): ThreadAnswer {
  // A table has nowhere to say so.
  if (query.format === 'csv') return refusal(404, reason);
  return { code: 200, body: JSON.stringify(unavailable(reason)) };
}

function refusal(code: number, error: string): ThreadAnswer {
  return { code, body: JSON.stringify({ error }) };
}

import type { DeskConfig } from '@vixd/desk';
import type { ProductTable } from '@vixd/etp';
import type { Calendar, IsoDate } from '@vixd/market';
import type { MarketState, RiskConfig } from '@vixd/portfolio';
import type { RecordSet, Verdict } from '@vixd/records';
import { z } from 'zod';
import type { RiskStates } from './risk-states.ts';

/** The published market and the desk's terms. The same object until one of them changes. */
export interface CalculationInputs {
  /** Each is the same object until it is published again, and is stale if its publisher died. */
  records: RecordSet;
  /** With the joint model that this desk does not price on, too. */
  published: RecordSet;
  state: MarketState;
  tradeDate: IsoDate;
  desk: DeskConfig;
  config: RiskConfig;
  calendar: Calendar;
  products: ProductTable;
}

export interface Calculation<Question = unknown> {
  /** Of the address's parameters. It bounds the work, and a strict one ignores nothing. */
  question: z.ZodType<Question>;
  /**
   * Its verdict must be no better than those of the records that it rests on. It throws an
   * `InputError` to refuse the question. The newest record gives `asOf`, unless the answer has one.
   */
  answer(question: Question, inputs: CalculationInputs, risk: RiskStates): Verdict;
}

/** Ties an answer's argument to the type of its question. */
export function calculation<Question>(definition: Calculation<Question>): Calculation {
  return definition;
}

/** A desk that has chosen another form of the joint model prices nothing on the whole curve's. */
export function followedBy({ joint }: Pick<DeskConfig, 'joint'>, published: RecordSet): RecordSet {
  const { 'slv:curve': wholeCurve, ...others } = published;
  return (joint.form ?? 'curve') === 'curve' ? published : others;
}

/** A parameter that is given once. */
export const parameter = z.string('must be given once').trim().min(1).max(200);

/** A parameter that may be repeated, as a list. */
export function repeated(most: number): z.ZodType<string[]> {
  return z.preprocess(
    (given) => [given ?? []].flat(),
    z.array(parameter).max(most, `can be given ${most} times at most`),
  );
}

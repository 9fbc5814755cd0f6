import {
  mixesScales,
  verdictOf,
  type Assessed,
  type ClosedPosition,
  type PositionRisk,
  type Risk,
} from '@vixd/records';
import type { RiskConfig } from '../config.ts';
import { bookLimits, marketFigureLimits, premiumLimits } from '../limits.ts';
import { bookRange } from '../model-risk/book-range.ts';
import type { ModelRisk } from '../model-risk/measure.ts';
import type { PositionBook } from '../positions/position.ts';
import type { Valuer } from '../pricing/valuer.ts';
import type { BookStress } from '../stress/slow-cycle.ts';
import { describeUnmatched, unmatchedLimits, type LimitSubjects } from '../unmatched-limits.ts';
import { profitNotes } from './profit-notes.ts';
import { inheritVerdicts } from './provenance.ts';
import { measureSensitivities } from './sensitivities.ts';
import { startDoubts } from './start-doubts.ts';

export interface AssessmentInputs extends LimitSubjects {
  valuer: Valuer;
  /** Values positions at the start of the day. */
  opening?: Valuer;
  /** The book's rows that have gone today. */
  closed?: ClosedPosition[];
  /** The slower cycle's figures for this book. */
  stress?: BookStress;
  modelRisk?: ModelRisk;
  config: RiskConfig;
  /** Whether a limit is in breach already, by `limitKey`. */
  wasBreached?: (key: string) => boolean;
}

const MOST_POSITION_REASONS = 8;
const MIXED_VEGA =
  'vega adds up vol points of products whose volatilities move by different amounts. weightedVega puts them on one scale.';

/** A book's whole risk record. */
export function assessBook(book: PositionBook, inputs: AssessmentInputs): Assessed<Risk> {
  const { records, config, wasBreached, closed = [] } = inputs;
  const { positions, ...sensitivities } = measureSensitivities(book.positions, inputs);
  // Figures that leave out a position which now has a price would understate the risk.
  const isWhole = (inputs.stress?.unpriced ?? 0) <= sensitivities.unpriced;
  const isBlank = sensitivities.unknown?.includes('value');
  const stress = isWhole && !isBlank ? inputs.stress : undefined;
  const figures = {
    book: book.name,
    books: book.members,
    sample: book.sample,
    ...sensitivities,
    equity: sensitivities.equity && { ...sensitivities.equity, link: stress?.equityLink },
    scenarios: stress?.scenarios ?? null,
    valueAtRisk: stress?.valueAtRisk ?? null,
  };
  const { state } = inputs.valuer.market;
  const model = bookRange(book, { ...sensitivities, positions }, { state, risk: inputs.modelRisk });
  const unmatched = unmatchedLimits(config.limits, inputs);
  const reasons = [
    ...positionReasons(positions),
    ...startDoubts(book.positions, inputs.valuer, inputs.opening),
    ...(stress?.reasons ?? []),
  ];
  const notes = [
    ...(book.sample ? ['This is a made-up sample book, not a real position.'] : []),
    ...otherHoldingNotes(book),
    ...unmatched.map(describeUnmatched),
    ...new Set(
      positions.flatMap(({ description, note }) => (note ? `${description}: ${note}.` : [])),
    ),
    ...(mixesScales(figures) ? [MIXED_VEGA] : []),
    ...model.notes,
    ...profitNotes(book, figures.profit, inputs.opening),
    ...(stress?.notes ?? []),
  ];
  return {
    ...figures,
    limits: bookLimits(figures, config, inputs),
    premiumLimits: premiumLimits(records, config, wasBreached),
    marketLimits: marketFigureLimits(inputs, config, wasBreached),
    unmatchedLimits: unmatched,
    modelRange: model.modelRange,
    positions: model.positions,
    otherHoldings: book.foreign ?? [],
    closed,
    ...inheritVerdicts(verdictOf(reasons, notes), book, records),
  };
}

function otherHoldingNotes({ foreign = [] }: PositionBook): string[] {
  const named = foreign.slice(0, MOST_POSITION_REASONS).map(({ symbol }) => symbol);
  const more = foreign.length > named.length ? ` and ${foreign.length - named.length} more` : '';
  return named.length > 0
    ? [`Outside vixd's markets, and in no figure: ${named.join(', ')}${more}.`]
    : [];
}

/** One sentence for each distinct trouble, naming the first position that has it. */
function positionReasons(positions: readonly PositionRisk[]): string[] {
  const troubles = new Map<string, { first: PositionRisk; others: number }>();
  for (const position of positions) {
    if (position.reason === undefined) continue;
    const known = troubles.get(position.reason);
    if (known) known.others += 1;
    else troubles.set(position.reason, { first: position, others: 0 });
  }
  const sentences = [...troubles].map(([reason, { first, others }]) => {
    const who = `${first.symbol || 'A position'}${others > 0 ? ` (and ${others} more)` : ''}`;
    const what = first.price === null ? 'is left out of every figure' : 'is less reliable';
    return `${who} ${what}: ${reason.replace(/\.$/, '')}.`;
  });
  const hidden = sentences.splice(MOST_POSITION_REASONS).length;
  return hidden > 0 ? [...sentences, `The positions list ${hidden} further reasons.`] : sentences;
}

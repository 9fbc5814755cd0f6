import { isoTime } from '@vixd/market';
import {
  verdictOf,
  type Assessed,
  type PositionRisk,
  type RecordSet,
  type Risk,
} from '@vixd/records';
import type { RiskConfig } from '../config.ts';
import { bookLimits } from '../limits.ts';
import type { PositionBook } from '../positions/position.ts';
import type { Valuer } from '../pricing/valuer.ts';
import type { BookStress } from '../stress/slow-cycle.ts';
import { inheritVerdicts } from './provenance.ts';
import { measureSensitivities, type Sensitivities } from './sensitivities.ts';

export interface AssessmentInputs {
  records: RecordSet;
  valuer: Valuer;
  /** Values positions at the start of the day. */
  opening?: Valuer;
  /** The slower cycle's figures for this book. */
  stress?: BookStress;
  config: RiskConfig;
  /** Whether a limit is in breach already, by `limitKey`. */
  wasBreached?: (key: string) => boolean;
}

const MOST_POSITION_REASONS = 8;

/** A book's whole risk record. */
export function assessBook(book: PositionBook, inputs: AssessmentInputs): Assessed<Risk> {
  const { records, config, wasBreached } = inputs;
  const { positions, ...sensitivities } = measureSensitivities(book.positions, inputs);
  // Figures that leave out a position which now has a price would understate the risk.
  const isWhole = (inputs.stress?.unpriced ?? 0) <= sensitivities.unpriced;
  const stress = isWhole ? inputs.stress : undefined;
  const figures = {
    book: book.name,
    books: book.members,
    sample: book.sample,
    ...sensitivities,
    scenarios: stress?.scenarios ?? null,
    valueAtRisk: stress?.valueAtRisk ?? null,
  };
  const reasons = [...positionReasons(positions), ...(stress?.reasons ?? [])];
  const notes = [...notesOn(book, sensitivities, inputs.opening), ...(stress?.notes ?? [])];
  return {
    ...figures,
    limits: bookLimits(figures, config, wasBreached),
    positions,
    ...inheritVerdicts(verdictOf(reasons, notes), book, records),
  };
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

function notesOn(
  book: PositionBook,
  { profit, vegaByExpiry }: Omit<Sensitivities, 'positions'>,
  opening: Valuer | undefined,
): string[] {
  const notes = book.sample ? ['This is a made-up sample book, not a real position.'] : [];
  if (profit === null) {
    notes.push(
      'There is no profit figure: no previous close is known, and no position has a price.',
    );
  } else if (profit.unmeasured > 0) {
    notes.push(`Profit leaves out ${profit.unmeasured} of the positions: give each a price.`);
  }
  const state = opening?.market.state;
  const firstFit = Math.max(...Object.values(state?.surfaces ?? {}).map((fit) => fit?.time ?? 0));
  if (state && vegaByExpiry.length > 0 && firstFit > state.time) {
    notes.push(
      `Options' profit starts from the smiles of ${isoTime(firstFit)}, since earlier ones are unknown.`,
    );
  }
  return notes;
}

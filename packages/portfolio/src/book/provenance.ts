import {
  markDegraded,
  markStale,
  type RecordName,
  type RecordSet,
  type Verdict,
} from '@vixd/records';
import { instrumentsOf } from '../positions/contracts.ts';
import { needsJointModel, type Instrument } from '../positions/instrument.ts';
import type { PositionBook } from '../positions/position.ts';

/** A book's figures should not be buried under its inputs' reasons; those records list the rest. */
const REASONS_PER_INPUT = 2;

const inputsByBook = new WeakMap<PositionBook, RecordName[]>();

/** The same verdict, no better than those of the records that the book is priced from. */
export function inheritVerdicts(own: Verdict, book: PositionBook, records: RecordSet): Verdict {
  let verdict = own;
  for (const name of inputsOfBook(book)) {
    const record = records[name];
    if (!record || record.status === 'ok') continue;
    // A stale feed gives every input the same reason, which then needs no name.
    const [first = `${name} is ${record.status}.`] = record.reasons;
    if (record.status === 'stale') verdict = markStale(verdict, first);
    // The curve's doubts are about the model, and the smiles repeat them. A product's are about
    // its fair value, which is not used while it has a quote.
    const isUnaffected =
      name === 'curve' || ('marketPrice' in record && record.marketPrice !== null);
    if (record.status !== 'degraded' || isUnaffected) continue;
    const reasons = record.reasons.slice(0, REASONS_PER_INPUT);
    verdict = markDegraded(verdict, ...reasons.map((reason) => `${name}: ${reason}`));
  }
  return verdict;
}

function inputsOfBook(book: PositionBook): RecordName[] {
  const inputs = inputsByBook.get(book) ?? [...new Set(instrumentsOf([book]).flatMap(inputsOf))];
  inputsByBook.set(book, inputs);
  return inputs;
}

function inputsOf(instrument: Instrument): RecordName[] {
  if (instrument.kind === 'future') return ['curve'];
  if (instrument.kind === 'share') return ['curve', `etp:${instrument.symbol}`];
  const smiles = `smiles:${instrument.symbol}` as const;
  return needsJointModel(instrument) ? ['curve', smiles, 'slv'] : ['curve', smiles];
}

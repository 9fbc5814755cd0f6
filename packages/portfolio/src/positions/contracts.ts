import type { Instrument } from './instrument.ts';
import type { Position } from './position.ts';

/** One contract of a book, however many positions hold it. */
export interface Contract {
  instrument: Instrument;
  /** The places of its positions in the book. */
  lots: number[];
  /** Their net quantity, times the multiplier. */
  size: number;
}

const contractsByBook = new WeakMap<readonly Position[], Contract[]>();

/** The same array for the same positions. Its order keeps each expiry's options together. */
export function contractsOf(positions: readonly Position[]): Contract[] {
  const known = contractsByBook.get(positions);
  if (known) return known;
  const byInstrument = new Map<Instrument, Contract>();
  positions.forEach(({ instrument, quantity }, place) => {
    if ('reason' in instrument) return;
    const contract = byInstrument.get(instrument) ?? { instrument, lots: [], size: 0 };
    byInstrument.set(instrument, contract);
    contract.lots.push(place);
    contract.size += quantity * instrument.multiplier;
  });
  const contracts = [...byInstrument.values()].sort((a, b) =>
    a.instrument.id < b.instrument.id ? -1 : 1,
  );
  contractsByBook.set(positions, contracts);
  return contracts;
}

import type { Instrument } from './instrument.ts';
import type { Position } from './position.ts';

/** One contract of a book, however many positions hold it. */
export interface Contract {
  instrument: Instrument;
  /** The net quantity, times the multiplier. */
  size: number;
}

export interface Contracts {
  /** Each expiry's options stand together. */
  list: Contract[];
  /** For each position, its contract's place in the list, or -1 if it has none. */
  places: Int32Array;
}

const contractsByBook = new WeakMap<readonly Position[], Contracts>();

/** The same object for the same positions. */
export function contractsOf(positions: readonly Position[]): Contracts {
  const known = contractsByBook.get(positions);
  if (known) return known;
  const quantities = new Map<Instrument, number>();
  for (const { instrument, quantity } of positions) {
    if ('reason' in instrument) continue;
    quantities.set(instrument, (quantities.get(instrument) ?? 0) + quantity);
  }
  const list = [...quantities]
    .sort(([a], [b]) => (a.id < b.id ? -1 : 1))
    .map(([instrument, quantity]) => ({ instrument, size: quantity * instrument.multiplier }));
  const placeOf = new Map<object, number>(list.map(({ instrument }, place) => [instrument, place]));
  const places = Int32Array.from(positions, ({ instrument }) => placeOf.get(instrument) ?? -1);
  const contracts = { list, places };
  contractsByBook.set(positions, contracts);
  return contracts;
}

/** Every contract that some books hold, each once. */
export function instrumentsOf(books: readonly { positions: readonly Position[] }[]): Instrument[] {
  const lists = books.flatMap(({ positions }) => contractsOf(positions).list);
  return [...new Set(lists.map(({ instrument }) => instrument))];
}

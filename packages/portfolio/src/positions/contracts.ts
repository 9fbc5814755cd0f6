import type { Instrument, Series } from './instrument.ts';
import type { Position } from './position.ts';

/** One contract of a book, however many positions hold it. */
export interface NetPosition {
  instrument: Instrument;
  /** The net quantity, times the multiplier. */
  size: number;
}

/** The plain options of one expiry, by rising strike. */
export interface Strip extends Series {
  strikes: number[];
  /** 1 for a call and -1 for a put. */
  signs: number[];
  sizes: number[];
}

/**
 * What is valued in one go: a strip, or any other contract alone. A strip counts as one unit of
 * everything in it, and its first option stands for it.
 */
export interface Lot extends NetPosition {
  /** Its contracts' places in the list. */
  first: number;
  end: number;
  strip: Strip | undefined;
}

export interface Contracts {
  list: NetPosition[];
  lots: Lot[];
  /** For each position, its contract's place in the list, or -1 if it has none. */
  places: Int32Array;
  /** For each position, its quantity times the multiplier. */
  sizes: Float64Array;
  /** For each place. Reading them from the instruments costs a cache miss for every row. */
  descriptions: string[];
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
    .sort(([a], [b]) => inStripOrder(a, b))
    .map(([instrument, quantity]) => ({ instrument, size: quantity * instrument.multiplier }));
  const placeOf = new Map<object, number>(list.map(({ instrument }, place) => [instrument, place]));
  const contracts = {
    list,
    lots: lotsOf(list),
    places: Int32Array.from(positions, ({ instrument }) => placeOf.get(instrument) ?? -1),
    sizes: Float64Array.from(positions, ({ instrument, quantity }) =>
      'reason' in instrument ? 0 : quantity * instrument.multiplier,
    ),
    descriptions: list.map(({ instrument }) => instrument.description),
  };
  contractsByBook.set(positions, contracts);
  return contracts;
}

/** Every contract that some books hold, each once. */
export function instrumentsOf(books: readonly { positions: readonly Position[] }[]): Instrument[] {
  const lists = books.flatMap(({ positions }) => contractsOf(positions).list);
  return [...new Set(lists.map(({ instrument }) => instrument))];
}

function isSameSeries(a: Series, b: Series): boolean {
  return a.symbol === b.symbol && a.expiry === b.expiry && a.root === b.root;
}

function inStripOrder(a: Instrument, b: Instrument): number {
  if (a.kind !== b.kind) return a.kind < b.kind ? -1 : 1;
  const shareStrip = a.kind === 'vanilla' && b.kind === 'vanilla' && isSameSeries(a, b);
  return (shareStrip && a.strike - b.strike) || (a.id < b.id ? -1 : 1);
}

function lotsOf(list: readonly NetPosition[]): Lot[] {
  const lots: Lot[] = [];
  list.forEach(({ instrument, size }, place) => {
    if (instrument.kind !== 'vanilla') {
      lots.push({ instrument, size, first: place, end: place + 1, strip: undefined });
      return;
    }
    const { symbol, root, expiry, strike, right } = instrument;
    let strip = lots.at(-1)?.strip;
    if (!strip || !isSameSeries(strip, instrument)) {
      strip = { symbol, root, expiry, strikes: [], signs: [], sizes: [] };
      lots.push({ instrument, size: 1, first: place, end: place, strip });
    }
    strip.strikes.push(strike);
    strip.signs.push(right === 'C' ? 1 : -1);
    strip.sizes.push(size);
    lots[lots.length - 1].end += 1;
  });
  return lots;
}

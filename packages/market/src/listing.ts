import { settlementTime } from './contract-lookup.ts';
import { VX_FUTURE } from './contract-table.ts';
import { instrumentId, isWithdrawn, type MarketQuote } from './quote.ts';
import type { Instant } from './time.ts';

interface Instrument<T> {
  id: string;
  settlesAt: Instant;
  /** One of its quotes, for the contract's terms. */
  terms: T;
  bySlot: Map<string, T>;
  /** The time of its newest quote, and that quote unless it is withdrawn. They save a search of the slots. */
  time: Instant;
  standing: T | undefined;
}

/** A group of instruments, such as one underlying's options, with each one's quotes by slot. */
export class Listing<T extends MarketQuote> {
  readonly #byId = new Map<string, Instrument<T>>();
  readonly #bySlot = new Map<string, Instrument<T>>();
  #inOrder: Instrument<T>[] | undefined;
  #current: T[] = [];

  get size(): number {
    return this.#byId.size;
  }

  set(slot: string, quote: T): void {
    const instrument = this.#bySlot.get(slot) ?? this.#open(slot, quote);
    instrument.bySlot.set(slot, quote);
    noteNewest(instrument);
  }

  delete(slot: string): void {
    const instrument = this.#bySlot.get(slot);
    if (!instrument) return;
    this.#bySlot.delete(slot);
    instrument.bySlot.delete(slot);
    if (instrument.bySlot.size > 0) return noteNewest(instrument);
    this.#byId.delete(instrument.id);
    this.#inOrder = undefined;
  }

  /** Each live instrument's quote at market time. The same array until one of them changes. */
  current(marketTime: Instant, maxAgeMs: number): T[] {
    this.#inOrder ??= [...this.#byId.values()].sort(byTerms);
    const quotes: T[] = [];
    for (const instrument of this.#inOrder) {
      if (instrument.settlesAt <= marketTime) continue;
      const { time, standing } =
        instrument.time <= marketTime ? instrument : standingAt(marketTime, instrument);
      if (standing && time >= marketTime - maxAgeMs) quotes.push(standing);
    }
    const held = this.#current;
    const same = quotes.length === held.length && quotes.every((quote, i) => quote === held[i]);
    if (!same) this.#current = quotes;
    return this.#current;
  }

  /** The last quote of each instrument that settled in the `withinMs` up to market time. */
  settled(marketTime: Instant, withinMs: number): T[] {
    const quotes: T[] = [];
    for (const { settlesAt, bySlot } of this.#byId.values()) {
      if (settlesAt > marketTime || settlesAt < marketTime - withinMs) continue;
      const quote = newestBy(marketTime, bySlot.values());
      if (quote) quotes.push(quote);
    }
    return quotes;
  }

  #open(slot: string, quote: T): Instrument<T> {
    const id = instrumentId(quote);
    let instrument = this.#byId.get(id);
    if (!instrument) {
      instrument = {
        id,
        settlesAt: settlesAt(quote),
        terms: quote,
        bySlot: new Map(),
        time: quote.time,
        standing: undefined,
      };
      this.#byId.set(id, instrument);
      this.#inOrder = undefined;
    }
    this.#bySlot.set(slot, instrument);
    return instrument;
  }
}

function noteNewest<T extends MarketQuote>(instrument: Instrument<T>): void {
  const { time, standing } = standingAt(Infinity, instrument);
  instrument.time = time;
  instrument.standing = standing;
}

function standingAt<T extends MarketQuote>(
  time: Instant,
  { bySlot }: Instrument<T>,
): Pick<Instrument<T>, 'time' | 'standing'> {
  const quote = newestBy(time, bySlot.values());
  return {
    time: quote?.time ?? -Infinity,
    standing: quote && !isWithdrawn(quote) ? quote : undefined,
  };
}

function newestBy<T extends MarketQuote>(time: Instant, quotes: Iterable<T>): T | undefined {
  let newest: T | undefined;
  for (const quote of quotes) {
    if (quote.time <= time && (!newest || quote.time > newest.time)) newest = quote;
  }
  return newest;
}

function settlesAt(quote: MarketQuote): Instant {
  if (quote.kind === 'future') return VX_FUTURE.settlesAt(quote.expiry);
  if (quote.kind === 'option') return settlementTime(quote.symbol, quote.expiry, quote.root);
  return Infinity;
}

function byTerms(a: Instrument<MarketQuote>, b: Instrument<MarketQuote>): number {
  const strike = ({ terms }: Instrument<MarketQuote>): number =>
    terms.kind === 'option' ? terms.strike : 0;
  if (a.settlesAt !== b.settlesAt) return a.settlesAt < b.settlesAt ? -1 : 1;
  return strike(a) - strike(b) || (a.id < b.id ? -1 : 1);
}

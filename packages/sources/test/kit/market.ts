import {
  instrumentId,
  isMarketQuote,
  standardCalendar,
  type Instant,
  type MarketQuote,
  type Quote,
  type Settlement,
} from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';

/** A Thursday at 11:00 in New York, when every venue is open. */
export const MID_SESSION = Date.parse('2026-03-05T16:00:00Z');

/**
 * The simulated market, for a stand-in server to serve. It moves only when a test says so, and
 * its clock is the one that the source under test reads.
 */
export class StandInMarket {
  /** Everything that the simulator has sent, without its label: what a source should deliver. */
  readonly events: Quote[] = [];
  readonly #market: SimulatedMarket;
  readonly #current = new Map<string, MarketQuote>();
  readonly #listeners = new Set<(quotes: Quote[]) => void>();
  #time: Instant;

  constructor({ seed = 1, start = MID_SESSION } = {}) {
    this.#time = start;
    this.#market = new SimulatedMarket({ seed, start, regime: 'calm', calendar: standardCalendar });
    this.#publish(this.#market.opening());
  }

  readonly now = (): Instant => this.#time;

  /** Each listed instrument's quote as it stands. They serve as the list of contracts too. */
  get quotes(): MarketQuote[] {
    return [...this.#current.values()];
  }

  /** The futures' settlements of the last close. */
  get settlements(): Settlement[] {
    const all = this.events.filter((quote) => quote.kind === 'settlement');
    return all.filter(({ date }) => date === all.at(-1)?.date);
  }

  /** The listener gets what each `advance` changes. Returns the way to stop listening. */
  onQuotes(listener: (quotes: Quote[]) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  advance(ms: number): void {
    this.#time += ms;
    this.#publish(this.#market.advanceTo(this.#time));
  }

  #publish(labelled: Quote[]): void {
    // A source gives a last price only for an index.
    const quotes = labelled.map((quote) => {
      const plain = { ...quote };
      delete plain.origin;
      if (isMarketQuote(plain) && plain.kind !== 'index') delete plain.last;
      return plain;
    });
    for (const quote of quotes) {
      this.events.push(quote);
      if (isMarketQuote(quote)) this.#current.set(instrumentId(quote), quote);
    }
    for (const listener of this.#listeners) listener(quotes);
  }
}

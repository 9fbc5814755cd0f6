import { dbnContract, dbnSettlement, type DbnContract, type DbnRecord } from '@vixd/formats';
import { instrumentId, newYorkDate, type Instant, type Quote } from '@vixd/market';
import { Hours, venueOf } from '../base/hours.ts';
import type { Link, QuoteChange } from '../source.ts';
import type { Dataset } from './datasets.ts';

const [HEARTBEAT, SLOW_READER, REPLAY_COMPLETED] = [0, 2, 3];

interface Named {
  symbol: string;
  contract: DbnContract;
  newest?: QuoteChange & { time: Instant };
}

/** Passes one dataset's records to the base. Of the replay, only where it ends up is passed. */
export class Tape {
  readonly #link: Link;
  readonly #dataset: Dataset;
  readonly #onSeeded: () => void;
  readonly #hours: Hours;
  readonly #bySymbol = new Map<string, Named>();
  readonly #byId = new Map<number, Named>();
  readonly #settlements = new Map<string, Quote>();
  readonly #unknown = new Set<string>();
  #replaysLeft: number;
  #heartbeats = 0;

  constructor(link: Link, dataset: Dataset, onSeeded: () => void) {
    this.#link = link;
    this.#dataset = dataset;
    this.#onSeeded = onSeeded;
    this.#hours = new Hours(link.calendar);
    this.#replaysLeft = Object.keys(dataset.starts).length;
  }

  read(record: DbnRecord): void {
    const named = this.#byId.get(record.id);
    if (record.type === 'system') return this.#hear(record.code);
    this.#heartbeats = 0;
    if (record.type === 'mapping') return this.#name(record.id, record.symbol);
    if (record.type === 'error') {
      const faults = [...this.#unknown.add(record.text)].slice(0, 5).join('; ');
      return this.#link.notice(
        `${this.#dataset.name} symbols`,
        `${this.#dataset.name} says: ${faults}`,
      );
    }
    const { time } = record;
    if (!named || time === undefined) return;
    if (record.type === 'book') {
      const { bid, ask } = record.mayBeWrong ? { bid: undefined, ask: undefined } : record;
      this.#quote(named, { time, bid, ask });
    } else if (record.type === 'trade' && named.contract.kind === 'index' && record.price) {
      this.#quote(named, { time, last: record.price });
    } else if (record.type === 'settlement') {
      // This needs no listing, so the final settlement of a future that has expired passes too.
      const settlement = dbnSettlement(record, named.contract, this.#link.calendar);
      if (settlement) this.#settlements.set(instrumentId(settlement), settlement);
      if (this.#replaysLeft === 0) this.#sendSettlements();
    }
  }

  /** The vendor may give a number to another instrument. Spreads have no contract, and are dropped. */
  #name(id: number, symbol: string): void {
    const link = this.#link;
    const contract = dbnContract(symbol, newYorkDate(link.now()), link.calendar);
    if (!contract) return void this.#byId.delete(id);
    const named = this.#bySymbol.get(symbol) ?? { symbol, contract };
    this.#bySymbol.set(symbol, named);
    this.#byId.set(id, named);
    const isOption = contract.kind === 'option';
    link.list(
      symbol,
      isOption ? { ...contract, root: contract.root ?? contract.symbol } : contract,
    );
  }

  #quote(named: Named, change: NonNullable<Named['newest']>): void {
    const { symbol, contract, newest } = named;
    // The two schemas are not in step with each other.
    if (newest && change.time < newest.time) return;
    if (this.#replaysLeft === 0) {
      this.#link.update(symbol, change);
    } else if ((newest?.bid && !change.bid) || (newest?.ask && !change.ask)) {
      // A start in the evening should find the closing quotes, and not the emptied book.
      if (!this.#hours.isOpen(venueOf({ ...contract, time: 0 }), change.time)) return;
    }
    named.newest = change;
  }

  #hear(code: number | undefined): void {
    const { name } = this.#dataset;
    if (code === SLOW_READER) {
      this.#link.notice(`${name} pace`, `${name} has sent more than vixd could read at once.`);
    }
    if (this.#replaysLeft === 0) return;
    if (code === REPLAY_COMPLETED) this.#replaysLeft -= 1;
    // A heartbeat comes only when there is nothing else to send, so no replay is under way.
    if (code === HEARTBEAT && ++this.#heartbeats >= 2) this.#replaysLeft = 0;
    if (this.#replaysLeft > 0) return;
    for (const { symbol, newest } of this.#bySymbol.values()) {
      if (newest) this.#link.update(symbol, newest);
    }
    this.#sendSettlements();
    this.#onSeeded();
  }

  #sendSettlements(): void {
    this.#link
      .send([...this.#settlements.values()])
      .catch((error: Error) => this.#link.fail(error));
    this.#settlements.clear();
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { standardCalendar, type FutureQuote, type Instant, type Quote } from '@vixd/market';
import { SimulatedMarket, UNDERLYINGS } from '@vixd/simulator';

/** Quotes a second on an ordinary busy day. */
export const USUAL_RATE = 5000;

/** A morning when VXX holds the June and July futures, and no close is near. */
const OPEN = Date.parse('2025-06-10T14:00:00Z');
export const HELD_EXPIRY = '2025-07-16';

const STEP_MS = 100;
const SEND_INTERVAL_MS = 10;

const SPX_CONTRACTS = 28_000;

/** The simulated market, at about the usual rate: VIX and VXX, or every underlying. */
export class Tape {
  readonly #market: SimulatedMarket;
  #time: Instant = OPEN;

  constructor(breadth: 'core' | 'all' = 'core') {
    this.#market = new SimulatedMarket({
      seed: 1,
      regime: 'calm',
      start: OPEN,
      calendar: standardCalendar,
      quotesPerSecond: USUAL_RATE,
      ...(breadth === 'all' && { underlyings: UNDERLYINGS, spxContracts: SPX_CONTRACTS }),
    });
  }

  opening(): Quote[] {
    return this.#market.opening();
  }

  /** At least this many further quotes. */
  take(count: number): Quote[] {
    const quotes: Quote[] = [];
    while (quotes.length < count) quotes.push(...this.#market.advanceTo((this.#time += STEP_MS)));
    return quotes;
  }
}

export function isHeldFuture(quote: Quote): quote is FutureQuote {
  return quote.kind === 'future' && quote.expiry === HELD_EXPIRY;
}

/** Sends whatever is due every 10 ms, and gives the rate that it reached. */
export async function play(
  quotes: Quote[],
  rate: number,
  send: (due: Quote[]) => Promise<void>,
): Promise<number> {
  const startedAt = performance.now();
  for (let sent = 0; sent < quotes.length;) {
    const pause = sleep(SEND_INTERVAL_MS);
    const due = Math.ceil((rate * (performance.now() - startedAt + SEND_INTERVAL_MS)) / 1000);
    await Promise.all([send(quotes.slice(sent, due)), pause]);
    sent = due;
  }
  return (1000 * quotes.length) / (performance.now() - startedAt);
}

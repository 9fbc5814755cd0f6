import { setTimeout as sleep } from 'node:timers/promises';
import { slotOf, snapshotOf, standardCalendar, type Quote } from '@vixd/market';
import { kafkaSettings, kafkaSink, type QuoteSink } from '@vixd/quote-log';
import { commonSettings, createContext } from '@vixd/service';
import { SimulatedMarket } from '@vixd/simulator';
import { eventually } from '@vixd/testing';
import { Truth } from './truth.ts';

/** A morning far from any close or expiry, so that no quote ages out during a run. */
const OPEN = Date.parse('2025-06-10T14:00:00Z');
const STEP_MS = 100;

/** Feeds a simulated market to Kafka at its own pace, and knows the book that should come of it. */
export class Driver {
  /** Every quote that the broker has confirmed, in order. */
  readonly sent: Quote[] = [];
  /** While `holding`, the market stands still but one quote is repeated, so the feed is not silent. */
  mode: 'flowing' | 'holding' | 'silent' = 'flowing';
  readonly truth = new Truth();
  readonly #market = new SimulatedMarket({
    seed: 8,
    regime: 'calm',
    start: OPEN,
    calendar: standardCalendar,
    quotesPerSecond: 200,
  });
  readonly #sink: QuoteSink;
  readonly #running: Promise<void>;
  #distortion: ((quote: Quote) => Quote | undefined) | undefined;
  #skippedMs = 0;
  #owesEverything = false;
  #isSending = false;
  #stopped = false;

  static async start(kafkaBrokers: string): Promise<Driver> {
    const context = createContext(commonSettings.parse({ logLevel: 'silent' }));
    return new Driver(await kafkaSink(context, kafkaSettings.parse({ kafkaBrokers })));
  }

  constructor(sink: QuoteSink) {
    this.#sink = sink;
    this.#running = this.#run();
  }

  /** The time of the newest quote that is in Kafka. */
  get marketTime(): number {
    return this.sent.at(-1)?.time ?? OPEN;
  }

  /** Stops the market, and waits until `sent` is complete. */
  async halt(mode: 'holding' | 'silent'): Promise<void> {
    this.mode = mode;
    await eventually('the feed to stand still', () => !this.#isSending);
  }

  /** The book of an undisturbed run: each slot's last quote, since they are sent in time order. */
  book(): Map<string, Quote> {
    return new Map(this.sent.map((quote) => [slotOf(quote), quote]));
  }

  snapshotId(): string | undefined {
    return snapshotOf(this.book().values())?.id;
  }

  /** Changes or drops quotes for as long as `meanwhile` runs, and then sends the whole market again. */
  async distort(change: (quote: Quote) => Quote | undefined, meanwhile: () => Promise<unknown>) {
    this.#distortion = change;
    try {
      await meanwhile();
    } finally {
      this.#distortion = undefined;
      this.#owesEverything = true;
    }
  }

  /** Moves market time on, so that a silence need not be waited for. */
  skip(ms: number): void {
    this.#skippedMs += ms;
  }

  /** Sends quotes again, outside the market's own order. */
  resend(quotes: Quote[]): Promise<void> {
    return this.#sink.send(quotes);
  }

  /** The market's next seconds, for another producer to send. Add them to `sent` once it has. */
  takeSeconds(seconds: number): Quote[] {
    const { marketTime } = this;
    const steps = Array.from({ length: seconds }, (_, step) => marketTime + 1000 * (step + 1));
    const quotes = steps.flatMap((time) => this.#market.advanceTo(time));
    this.truth.note(quotes);
    return quotes;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#sink.close();
    await this.#running;
  }

  async #run(): Promise<void> {
    const market = this.#market;
    const startedAt = Date.now();
    await this.#send(market.opening());
    while (!this.#stopped) {
      if (this.mode === 'holding') await this.#sink.send(this.sent.slice(-1));
      if (this.mode === 'flowing') {
        const quotes = market.advanceTo(OPEN + this.#skippedMs + Date.now() - startedAt);
        const everything = this.#owesEverything ? market.opening() : [];
        this.#owesEverything = false;
        await this.#send([...quotes, ...everything]);
      }
      await sleep(STEP_MS);
    }
  }

  async #send(actual: Quote[]): Promise<void> {
    this.truth.note(actual);
    const quotes = actual.flatMap((quote) =>
      this.#distortion ? (this.#distortion(quote) ?? []) : quote,
    );
    this.#isSending = true;
    await this.#sink.send(quotes);
    this.sent.push(...quotes.toSorted((a, b) => a.time - b.time));
    this.#isSending = false;
  }
}

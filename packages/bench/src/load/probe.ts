import { markPrice, type FutureQuote, type Quote } from '@vixd/market';
import { recordKey } from '@vixd/records';
import { Redis } from 'ioredis';
import { HELD_EXPIRY, isHeldFuture } from './tape.ts';

export type Destination = 'relay' | 'fairValue' | 'smile' | 'surface';

/** A tick's number sits in its price, in units far below the cent. */
const UNIT = 1e-8;
const NUMBER = String.raw`(\d+(?:\.\d+)?)`;

/** Patterns rather than JSON.parse, which would stall this process on each large record. */
const WATCHED: [channel: string, destination: Destination, price: RegExp][] = [
  [`relay:future:VX:${HELD_EXPIRY}`, 'relay', new RegExp(`"bid":${NUMBER}`)],
  [recordKey('etp:VXX'), 'fairValue', new RegExp(`"${HELD_EXPIRY}"[^{}]*?"price":${NUMBER}`)],
  [recordKey(`smile:VIX:${HELD_EXPIRY}`), 'smile', new RegExp(`"forward":${NUMBER}`)],
  [recordKey('smiles:VIX'), 'surface', new RegExp(`"${HELD_EXPIRY}"[^{}]*?"forward":${NUMBER}`)],
];

/**
 * Adds a numbered tick of one future to each batch, and times each tick until a value that includes
 * it reaches a subscriber. A tick that was overtaken counts until the later one arrives.
 */
export class Probe {
  /** When each tick was sent, by its number. */
  readonly sentAt: number[] = [];
  readonly #listener: Redis;

  #timed = new Map<Destination, { from: number; latencies: number[] }>();
  #future: FutureQuote | undefined;

  constructor(redisUrl: string) {
    this.#listener = new Redis(redisUrl, { protocol: 2 });
    this.#listener.on('message', (channel: string, text: string) => this.#receive(channel, text));
    void this.#listener.subscribe(...WATCHED.map(([channel]) => channel));
  }

  /** The batch, with the probe's tick in place of the future's own. Send it at once. */
  mark(quotes: Quote[]): Quote[] {
    this.#future = quotes.findLast(isHeldFuture) ?? this.#future;
    const level = this.#future && markPrice(this.#future);
    if (!this.#future || level === undefined || quotes.length === 0) return quotes;
    const price = Number(level.toFixed(2)) + UNIT * this.sentAt.length;
    const time = Math.max(this.#future.time, ...quotes.slice(-100).map((quote) => quote.time));
    this.#future = { ...this.#future, time };
    const others = quotes.filter((quote) => !isHeldFuture(quote));
    this.sentAt.push(performance.now());
    return [...others, { ...this.#future, bid: price, ask: price }];
  }

  /** Forgets what was timed, and times the ticks from here on. */
  start(destinations: Destination[]): void {
    const from = this.sentAt.length;
    this.#timed = new Map(destinations.map((name) => [name, { from, latencies: [] }]));
  }

  /** Whether every tick so far has reached every destination. */
  get isComplete(): boolean {
    const timed = [...this.#timed.values()];
    return timed.every(({ from, latencies }) => from + latencies.length === this.sentAt.length);
  }

  /** In milliseconds, in the order of the ticks. A copy, since timing goes on. */
  latencies(destination: Destination): number[] {
    return [...(this.#timed.get(destination)?.latencies ?? [])];
  }

  close(): void {
    this.#listener.disconnect();
  }

  #receive(channel: string, text: string): void {
    const now = performance.now();
    const [, destination, pattern] = WATCHED.find(([name]) => name === channel) ?? [];
    const timed = destination && this.#timed.get(destination);
    const price = timed && pattern?.exec(text)?.[1];
    if (!timed || !price) return;
    const number = Math.round(Number(price) / UNIT) % Math.round(0.01 / UNIT);
    if (number >= this.sentAt.length) return;
    const { from, latencies } = timed;
    while (from + latencies.length <= number)
      latencies.push(now - this.sentAt[from + latencies.length]);
  }
}

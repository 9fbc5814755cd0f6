import { markPrice, type Prices, type Venue } from '@vixd/market';
import { groupOf } from '../base/contracts.ts';
import { venueOf, type Hours } from '../base/hours.ts';
import type { Link } from '../source.ts';
import type { Listed } from './catalogue.ts';
import type { Gateway } from './gateway.ts';
import type { Message } from './wire.ts';

export interface Connection {
  link: Link;
  gateway: Gateway;
  hours: Hours;
}

/** `unheard` is a contract that the gateway said nothing of, or does not know. */
export type Outcome = 'quoted' | 'unheard' | 'not entitled' | 'no line';

type Side = keyof Prices;

/** The gateway does not say how long. It is this for options, shares and indices, and no more for futures. */
export const DELAY_SECONDS = 900;

/** Delayed ticks have numbers of their own. */
const FIRST_DELAYED_TICK = 66;
const PRICE_TICKS: Partial<Record<number, Side>> = {
  1: 'bid',
  2: 'ask',
  4: 'last',
  66: 'bid',
  67: 'ask',
  68: 'last',
};
const SIZE_TICKS: Partial<Record<number, Side>> = { 0: 'bid', 3: 'ask', 69: 'bid', 70: 'ask' };
export const [LIVE, FROZEN, DELAYED, DELAYED_FROZEN] = [1, 2, 3, 4];
const FAULTS: Partial<Record<number, Outcome>> = {
  101: 'no line',
  200: 'unheard',
  354: 'not entitled',
  10089: 'not entitled',
  10168: 'not entitled',
  10186: 'not entitled',
};

/** A side that has not been reported by now is taken as missing. */
const FIRST_QUOTE_MS = 3000;

/** One subscription, which takes one of the account's market data lines. */
export class Line {
  /** Resolves when the first whole quote has been passed on, or cannot be. */
  readonly outcome: Promise<Outcome>;
  readonly listed: Listed;
  readonly #connection: Connection;
  readonly #id: number;
  readonly #sides: Side[];
  readonly #group: string;
  readonly #venue: Venue;
  #ticks: Partial<Record<Side, { price: number; size: number }>> = {};
  #dataType = LIVE;
  #isDelayed = false;
  #isOverdue = false;
  #isRefused = false;
  #isStreaming = false;
  #timer: NodeJS.Timeout | undefined;
  #resolve: (outcome: Outcome) => void = () => undefined;

  constructor(connection: Connection, listed: Listed) {
    const { gateway } = connection;
    const group = { kind: listed.instrument.kind, symbol: listed.symbol };
    this.listed = listed;
    this.#connection = connection;
    this.#sides = group.kind === 'index' ? ['last'] : ['bid', 'ask'];
    this.#group = groupOf(group);
    this.#venue = venueOf({ ...listed.instrument, symbol: listed.symbol, time: 0 });
    this.#id = gateway.listen((message) => this.#read(message));
    this.outcome = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      gateway.send({ type: 'subscribe', id: this.#id, contract: listed.query }).then(() => {
        this.#timer = setTimeout(() => {
          this.#isOverdue = true;
          if (this.#sides.some((side) => this.#ticks[side])) this.#pass();
          resolve('unheard');
        }, FIRST_QUOTE_MS).unref();
      }, reject);
    });
  }

  get price(): number | undefined {
    return markPrice(this.#prices());
  }

  get delaySeconds(): number {
    return this.#isDelayed ? DELAY_SECONDS : 0;
  }

  async close(): Promise<void> {
    const { gateway, link } = this.#connection;
    clearTimeout(this.#timer);
    gateway.forget(this.#id);
    link.release(this.listed.name);
    if (!this.#isRefused) await gateway.send({ type: 'cancel', id: this.#id });
  }

  #read(message: Message): void {
    if (message.type === 'error') return this.#refuse(message.code, message.text);
    if (message.type === 'dataType') {
      if (message.dataType !== this.#dataType) this.#startAfresh();
      this.#dataType = message.dataType;
    }
    if (message.type !== 'price' && message.type !== 'size') return;
    const side = (message.type === 'price' ? PRICE_TICKS : SIZE_TICKS)[message.tick];
    if (!side || !this.#sides.includes(side)) return;
    const isDelayed = message.tick >= FIRST_DELAYED_TICK || this.#dataType >= DELAYED;
    if (isDelayed !== this.#isDelayed) this.#startAfresh();
    this.#isDelayed = isDelayed;
    const price = message.type === 'price' ? message.price : this.#ticks[side]?.price;
    if (price === undefined) return;
    this.#ticks[side] = { price, size: message.size };
    // An event replaces the whole quote, so the first side waits for the second.
    if (this.#isOverdue || this.#sides.every((one) => this.#ticks[one])) this.#pass();
  }

  /** A side of one kind of data never joins a side of another, and a quote ends with its stream. */
  #startAfresh(): void {
    const { link } = this.#connection;
    const { delaySeconds } = this;
    this.#ticks = {};
    if (this.#isStreaming) link.update(this.listed.name, { ...this.#prices(), delaySeconds });
    this.#isStreaming = false;
    link.release(this.listed.name);
  }

  #prices(): Prices {
    const prices: Prices = {};
    for (const side of this.#sides) {
      const { price = 0, size = 0 } = this.#ticks[side] ?? {};
      prices[side] = price > 0 && (size > 0 || side === 'last') ? price : undefined;
    }
    return prices;
  }

  #pass(): void {
    const { link, hours } = this.#connection;
    const { name } = this.listed;
    const { delaySeconds } = this;
    if (this.#dataType !== FROZEN && this.#dataType !== DELAYED_FROZEN) {
      link.update(name, { ...this.#prices(), delaySeconds });
      this.#isStreaming = true;
      link.notice(`frozen ${this.#group}`);
      return this.#resolve('quoted');
    }
    // A frozen quote is the last one before trading stopped. That has a known time only after a close.
    const received = link.now() - 1000 * delaySeconds;
    const isShut = !hours.isOpen(this.#venue, received);
    const use = isShut ? 'dated at the last close' : 'not used, since the market should be open';
    link.notice(
      `frozen ${this.#group}`,
      `The gateway's quotes of ${this.#group} are frozen, and are ${use}.`,
    );
    if (isShut) {
      link.update(name, {
        ...this.#prices(),
        delaySeconds,
        time: hours.lastOpen(this.#venue, received),
      });
    }
    link.release(name);
    this.#resolve(isShut ? 'quoted' : 'unheard');
  }

  #refuse(code: number, text: string): void {
    const { link } = this.#connection;
    const outcome = FAULTS[code];
    const isTurn = outcome === 'no line' && this.listed.instrument.kind === 'option';
    if (!isTurn)
      link.notice(
        `quotes ${this.#group}`,
        `Of ${this.#group}, the gateway says: ${text.split('.')[0]}.`,
      );
    if (!outcome) return;
    this.#isRefused = true;
    this.#startAfresh();
    this.#resolve(outcome);
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import {
  daysBetween,
  describeDuration,
  FIT_GROUPS,
  newYorkDate,
  optionSpec,
  VX_FUTURE,
  type Instant,
} from '@vixd/market';
import { venueOf } from '../base/hours.ts';
import type { Link } from '../source.ts';
import type { ListedOption } from './catalogue.ts';
import { heldBack } from './held-back.ts';
import { DELAY_SECONDS, Line, type Connection } from './line.ts';

export interface RotationOptions {
  lines: number;
  /** How many strikes in the money to quote on each side, for the forward that parity gives. */
  inTheMoney: number;
  /** The prices that say where the money is. */
  streams: Line[];
}

/** One root's expiry. Its options take their turns together, so that its smile is of one moment. */
interface Slice {
  options: ListedOption[];
  isBusy: boolean;
  visitedAt: Instant;
  /** Resolves when its last visit's quotes have been passed on. */
  visit?: Promise<void>;
}

/** The main underlyings' expiries within this many days have a turn in every round. */
const BUSY_DAYS = 65;
const ROUNDS_PER_QUIET_TURN = 4;
const REST_MS = 250;

/** Quotes thousands of options through a few lines: subscribe, wait for both sides, cancel. */
export class Rotation {
  readonly #connection: Connection;
  readonly #options: RotationOptions;
  readonly #slices: Slice[] = [];
  readonly #turns = new Set<Promise<unknown>>();
  /** The delay of each quote that stands. */
  readonly #quoted = new Map<ListedOption, number>();
  readonly #notEntitled = new Set<string>();
  #lines: number;

  constructor(connection: Connection, options: RotationOptions) {
    this.#connection = connection;
    this.#options = options;
    this.#lines = options.lines;
  }

  add(options: ListedOption[]): void {
    const { link } = this.#connection;
    const first = options.at(0);
    if (!first) return;
    const isNear = daysBetween(newYorkDate(link.now()), first.instrument.expiry) <= BUSY_DAYS;
    const isBusy = isNear && FIT_GROUPS.core.includes(optionSpec(first.symbol));
    const byStrike = options.toSorted((a, b) => a.instrument.strike - b.instrument.strike);
    const slice = { options: byStrike, isBusy, visitedAt: -Infinity };
    if (this.#chosen(slice).length > 0) this.#slices.push(slice);
  }

  /** Rejects when the connection ends. */
  async run(): Promise<never> {
    const { link } = this.#connection;
    for (let round = 0; ; round++) {
      for (const [index, slice] of this.#slices.entries()) {
        if (slice.isBusy || (index + round) % ROUNDS_PER_QUIET_TURN === 0) await this.#visit(slice);
      }
      await sleep(REST_MS, undefined, { signal: link.signal });
    }
  }

  /** Tells the user how old a smile can be, at two requests a turn. */
  describe(requestsPerSecond: number): string | undefined {
    const turns = this.#slices.map(
      (slice) => this.#chosen(slice).length / (slice.isBusy ? 1 : ROUNDS_PER_QUIET_TURN),
    );
    const seconds = Math.ceil(
      (2 * turns.reduce((sum, count) => sum + count, 0)) / requestsPerSecond,
    );
    if (seconds === 0) return undefined;
    const [busy, quiet] = [1, ROUNDS_PER_QUIET_TURN].map((rounds) =>
      describeDuration(1000 * rounds * seconds),
    );
    return `Options are quoted in turn: at best every ${busy} for the main expiries, and every ${quiet} for the others. VIXD_FEED_OPTIONS narrows them.`;
  }

  async #visit(slice: Slice): Promise<void> {
    const { link, hours } = this.#connection;
    const { symbol, instrument } = slice.options[0];
    const venue = venueOf({ ...instrument, symbol, time: 0 });
    if (slice.visitedAt > hours.lastOpen(venue, link.now()) + 1000 * DELAY_SECONDS) return;
    await slice.visit;
    slice.visitedAt = link.now();
    // Half of this visit beside half of the last would pass for one smile. The first has no last.
    const held = slice.visit && heldBack(this.#connection, venue);
    const outlet = held?.link ?? link;
    const chosen = this.#chosen(slice);
    for (const option of slice.options) {
      if (!chosen.includes(option)) this.#takeAway(option, outlet);
    }
    const turns: Promise<unknown>[] = [];
    for (const option of chosen) {
      while (this.#turns.size >= this.#lines) await Promise.race(this.#turns);
      link.signal.throwIfAborted();
      if (this.#notEntitled.has(symbol)) {
        this.#takeAway(option, outlet);
        continue;
      }
      const turn: Promise<unknown> = this.#quote(option, outlet)
        .catch((error: Error) => link.fail(error))
        .finally(() => this.#turns.delete(turn));
      this.#turns.add(turn);
      turns.push(turn);
    }
    slice.visit = Promise.all(turns).then(() => held?.passOn());
  }

  async #quote(option: ListedOption, link: Link): Promise<void> {
    const line = new Line({ ...this.#connection, link }, option);
    const outcome = await line.outcome;
    await line.close();
    if (outcome === 'quoted') return void this.#quoted.set(option, line.delaySeconds);
    this.#takeAway(option, link);
    if (outcome === 'not entitled') this.#notEntitled.add(option.symbol);
    if (outcome !== 'no line') return;
    // The user's own screens take lines too.
    this.#lines = Math.max(1, Math.min(this.#lines, this.#turns.size) - 1);
    const sentence =
      'The account ran out of market data lines, so fewer are used. VIXD_IBKR_LINES sets how many.';
    link.notice('lines', sentence);
  }

  /** Among its expiry's new quotes, one from an earlier round would pass for new. */
  #takeAway(option: ListedOption, link: Link): void {
    const delaySeconds = this.#quoted.get(option);
    if (!this.#quoted.delete(option)) return;
    link.update(option.name, { bid: undefined, ask: undefined, delaySeconds });
    link.release(option.name);
  }

  /** Lists the options that are out of the money or near it, or all while the money is unknown. */
  #chosen({ options }: Slice): ListedOption[] {
    const money = this.#moneyOf(options[0]);
    const strikes = [...new Set(options.map(({ instrument }) => instrument.strike))];
    const above = strikes.filter((strike) => strike < (money ?? 0)).length;
    const { inTheMoney } = this.#options;
    const lowestCall = strikes[above - inTheMoney] ?? 0;
    const highestPut =
      money === undefined ? Infinity : (strikes[above + inTheMoney - 1] ?? Infinity);
    const chosen = options.filter(({ name, instrument }) => {
      const { right, strike } = instrument;
      const isNeeded = right === 'C' ? strike >= lowestCall : strike <= highestPut;
      return isNeeded && this.#connection.link.list(name, instrument);
    });
    // The nearest go first, so that a smile that has only begun is sound at the money.
    const distance = ({ instrument }: ListedOption): number =>
      Math.abs(instrument.strike - (money ?? 0));
    return chosen.sort((a, b) => distance(a) - distance(b));
  }

  /** The underlying's price, or that of the future whose expiry is nearest. */
  #moneyOf({ symbol, instrument: { expiry } }: ListedOption): number | undefined {
    const underlying = optionSpec(symbol).forward === 'future' ? VX_FUTURE.symbol : symbol;
    const distance = ({ listed: { instrument } }: Line): number =>
      'expiry' in instrument ? Math.abs(daysBetween(instrument.expiry, expiry)) : 0;
    return this.#options.streams
      .filter(({ listed, price }) => listed.symbol === underlying && price !== undefined)
      .sort((a, b) => distance(a) - distance(b))
      .at(0)?.price;
  }
}

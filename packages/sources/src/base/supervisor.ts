import { once, setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  describeDuration,
  instrumentId,
  isIsoDate,
  isMarketQuote,
  isoTime,
  listOf,
  type Calendar,
  type Instant,
  type Quote,
} from '@vixd/market';
import type { SourceState } from '@vixd/records';
import type { Logger } from '@vixd/service';
import type { ConfiguredSource } from '../settings.ts';
import { Refusal, RetryLater, type Link } from '../source.ts';
import { Book } from './book.ts';
import { contractOf, wantedGroups } from './contracts.ts';
import type { DelayGate } from './delay-gate.ts';
import { Hours } from './hours.ts';
import { pacer } from './pacer.ts';
import { Secrets } from './secrets.ts';
import { Supplies } from './supplies.ts';
import { backoffMs, nextListingTime, type Timing } from './timing.ts';

export interface Surroundings {
  log: Logger;
  now: () => Instant;
  calendar: Calendar;
  timing: Timing;
  gate: DelayGate;
  send: (quotes: Quote[]) => Promise<void>;
  signal: AbortSignal;
}

const MAX_NOTICES = 20;
const FLUSHES_PER_REVIEW = 10;
const RELISTING = new Error('It is time to list the contracts again.');

/** Keeps one source connected, and its quotes flowing. */
export class Supervisor {
  readonly #source: ConfiguredSource;
  readonly #around: Surroundings;
  readonly #book: Book;
  readonly #supplies: Supplies;
  readonly #secrets: Secrets;
  readonly #notices = new Map<string, string>();
  readonly #held = new Set<string>();
  readonly #settled = new Map<string, number>();
  readonly #state: Omit<SourceState, 'interrupted' | 'supplies' | 'groups' | 'notices'>;
  #closes: Quote[] = [];
  /** When this connection had subscribed, by the monotonic clock. */
  #openedAt: number | undefined;
  #heldSince: number | undefined;
  #isFlowing = false;
  #isOver = false;
  /** From the end of a connection until the first quotes of another have been taken. */
  #isAway = false;

  constructor(source: ConfiguredSource, around: Surroundings) {
    this.#source = source;
    this.#around = { ...around, log: around.log.child({ source: source.name }) };
    const hours = new Hours(around.calendar);
    this.#book = new Book(hours);
    this.#supplies = new Supplies(hours);
    this.#secrets = new Secrets(source.secrets);
    this.#state = {
      name: source.name,
      state: 'connecting',
      since: isoTime(around.now()),
      reason: null,
      failures: 0,
      quotes: 0,
      lastQuoteAt: null,
      vendorDelaySeconds: 0,
    };
  }

  get state(): SourceState {
    const groups = this.#book.isEmpty ? [] : this.#book.count(wantedGroups(this.#source.wanted));
    const notices = [...this.#notices.values()];
    if (this.#held.size > 0) notices.push(this.#heldSentence());
    const { gate, now } = this.#around;
    // What the gate has held back or taken out is in no record.
    const supplies = this.#supplies
      .list(now(), !this.#isAway)
      .filter(({ delayed }) => delayed === (gate.passes === 'delayed'));
    const interrupted = supplies.some((supply) => supply.interrupted);
    return { ...this.#state, interrupted, supplies, groups, notices };
  }

  /** Ends when it is stopped or refused, and rejects if the quotes cannot be sent. */
  async run(): Promise<void> {
    await Promise.all([this.#stayConnected(), this.#keepFlushing()]);
  }

  async #stayConnected(): Promise<void> {
    const { log, signal, timing } = this.#around;
    for (let failures = 0; !signal.aborted;) {
      const started = performance.now();
      const error = await this.#connect();
      if (signal.aborted) return;
      if (error === RELISTING) continue;
      const reason = this.#secrets.clean(error.message);
      this.#state.failures += 1;
      if (error instanceof Refusal) {
        log.error({ reason }, 'The source has stopped, and will not try again');
        return this.#enter('refused', reason);
      }
      const wasSteady =
        this.#state.state === 'connected' && performance.now() - started >= timing.steadyMs;
      failures = wasSteady ? 1 : failures + 1;
      const askedMs = error instanceof RetryLater ? error.waitMs : 0;
      const waitMs = Math.round(Math.max(backoffMs(failures, timing), askedMs));
      log.warn({ reason, waitMs }, 'The source is not connected, and will try again');
      this.#enter('retrying', reason);
      await sleep(waitMs, undefined, { signal }).catch(() => undefined);
    }
  }

  /** Lasts as long as one connection, and gives what ended it. */
  async #connect(): Promise<Error> {
    const { log, now, timing } = this.#around;
    const { adapter } = this.#source;
    const ending = new AbortController();
    const { signal } = ending;
    setMaxListeners(0, signal);
    const stop = (): void => ending.abort();
    this.#around.signal.addEventListener('abort', stop);
    const ended = once(signal, 'abort');
    const fail = (error: unknown): void =>
      ending.abort(error instanceof Error ? error : new Error(String(error)));

    this.#book.reset();
    this.#openedAt = this.#heldSince = undefined;
    this.#isFlowing = this.#isOver = false;
    this.#notices.clear();
    this.#held.clear();
    const [started, relistAt] = [performance.now(), nextListingTime(now())];
    const heardAt = new Map<string, number>();
    let isReported = false;

    const review = (): void => {
      const time = performance.now();
      const silenceMs = adapter.silenceMs && (timing.silenceMs ?? adapter.silenceMs);
      for (const [socket, at] of heardAt.size > 0 ? heardAt : [['', started] as const]) {
        if (!silenceMs || time - at <= silenceMs) continue;
        const from = socket || 'the vendor';
        return fail(new Error(`Nothing came from ${from} for ${describeDuration(silenceMs)}.`));
      }
      if (this.#openedAt === undefined) {
        if (time - started > timing.openingMs) fail(new Error('Subscribing did not finish.'));
        return;
      }
      if (now() >= relistAt && !this.#book.isEmpty) return fail(RELISTING);
      if (adapter.restates !== false) this.#book.restate();
      if (isReported || time - this.#openedAt < timing.graceMs) return;
      isReported = true;
      this.#book.dropLeftovers(now());
      // A source may have nothing to say while its venue is shut.
      if (!this.#book.hasChanges) this.#isAway = false;
      const groups = this.state.groups.filter(({ listed, quoted }) => quoted < (listed || 1));
      if (groups.length > 0) log.warn({ groups }, 'Some instruments have not quoted');
    };
    const timer = setInterval(review, FLUSHES_PER_REVIEW * timing.flushMs);
    const link = this.#link(signal, fail, (socket) => heardAt.set(socket, performance.now()));
    const open = async (): Promise<void> => {
      await adapter.open(link);
      if (signal.aborted) return;
      this.#openedAt = performance.now();
      log.info('The source is connected');
      this.#enter('connected', null);
    };
    open().catch(fail);

    await ended;
    this.#isOver = this.#isAway = true;
    this.#supplies.interrupt();
    clearInterval(timer);
    this.#around.signal.removeEventListener('abort', stop);
    return signal.reason as Error;
  }

  #link(signal: AbortSignal, fail: Link['fail'], heard: (socket: string) => void): Link {
    const { now, calendar } = this.#around;
    const { wanted } = this.#source;
    const whileOpen =
      <Args extends unknown[]>(action: (...args: Args) => void) =>
      (...args: Args): void => {
        if (!signal.aborted) action(...args);
      };
    return {
      signal,
      wanted,
      calendar,
      now,
      fail,
      list: (id, instrument) => {
        const contract = signal.aborted ? undefined : contractOf(instrument, wanted, now());
        if (contract) this.#book.list(id, contract);
        return contract !== undefined;
      },
      update: whileOpen((id, change) => this.#book.update(id, change, now())),
      release: whileOpen((id) => this.#book.release(id)),
      settle: whileOpen((id, { date, price }) => this.#settle(id, date, price)),
      send: (quotes) => (signal.aborted ? Promise.resolve() : this.#send(quotes)),
      heard: (socket = '') => heard(socket),
      pacer: (perSecond) => pacer(perSecond, signal),
      hide: (secret) => this.#secrets.add(secret),
      notice: whileOpen((topic, sentence) => this.#notice(topic, sentence)),
    };
  }

  /** It is dated at its close, so that a correction replaces it: the later message wins a tie. */
  #settle(id: string, date: string, last: number): void {
    const { calendar, now } = this.#around;
    const future = this.#book.contract(id);
    if (future?.kind !== 'future' || !(last > 0 && last < Infinity) || !isIsoDate(date)) return;
    const time = calendar.closeTime(date);
    if (!calendar.isTradingDay(date) || time > now()) return;
    const { symbol, expiry } = future;
    const settlement: Quote = { kind: 'settlement', symbol, expiry, date, last, time };
    if (this.#settled.get(instrumentId(settlement)) === last) return;
    this.#settled.set(instrumentId(settlement), last);
    this.#closes.push(settlement);
  }

  #notice(topic: string, text: string | undefined): void {
    const sentence = text && this.#secrets.clean(text);
    if (sentence === this.#notices.get(topic)) return;
    this.#notices.delete(topic);
    if (!sentence) return;
    this.#notices.set(topic, sentence);
    const [oldest] = this.#notices.keys();
    if (this.#notices.size > MAX_NOTICES) this.#notices.delete(oldest);
    this.#around.log.info(sentence);
  }

  /** While the sink is slow, changes gather in the book, where each replaces the last. */
  async #keepFlushing(): Promise<void> {
    const { now, signal, timing } = this.#around;
    while (!signal.aborted && this.#state.state !== 'refused') {
      await sleep(timing.flushMs);
      if (!this.#flows()) continue;
      const [closes, quotes] = [this.#closes, this.#book.take(now())];
      this.#closes = [];
      if (!signal.aborted) await this.#send([...closes, ...quotes]);
      this.#supplies.note(quotes);
      // The connection may have ended before these were taken, and then they prove nothing.
      this.#isAway = this.#isOver || !this.#isFlowing;
      if (this.#isAway) this.#supplies.interrupt();
    }
  }

  /** A connection's first quotes go together, and after a break they replace all the old ones. */
  #flows(): boolean {
    const { now, timing } = this.#around;
    // The first quotes of a connection that ended early are only part of the market.
    if (this.#isFlowing || this.#isOver) return this.#isFlowing;
    const time = performance.now();
    if (!this.#book.hasChanges && this.#closes.length === 0) return false;
    this.#heldSince ??= time;
    const isGathered =
      this.#openedAt !== undefined &&
      (time - Math.max(this.#openedAt, this.#heldSince) >= timing.gatherMs ||
        this.#book.hasAllQuoted);
    if (!isGathered && time - this.#heldSince < timing.longestGatherMs) return false;
    if (this.#isAway) this.#book.dropLeftovers(now());
    return (this.#isFlowing = true);
  }

  async #send(quotes: Quote[]): Promise<void> {
    if (quotes.length === 0) return;
    const { gate, log, now, send } = this.#around;
    const heldBefore = this.#held.size;
    const admitted = gate.admit(quotes, this.#held);
    if (this.#held.size > heldBefore) log.warn(this.#heldSentence());
    const priced = admitted.findLast(isMarketQuote);
    if (priced) this.#state.vendorDelaySeconds = priced.delaySeconds ?? 0;
    if (admitted.length === 0) return;
    await send(admitted);
    this.#state.quotes += admitted.length;
    this.#state.lastQuoteAt = isoTime(now());
  }

  #heldSentence(): string {
    const { passes } = this.#around.gate;
    const held = passes === 'live' ? 'delayed' : 'live';
    return `The ${held} quotes of ${listOf([...this.#held])} are held back, so as not to mix with ${passes} ones. To use them instead, restart with VIXD_FEED_QUOTES=${held}.`;
  }

  #enter(state: SourceState['state'], reason: string | null): void {
    if (state !== this.#state.state) this.#state.since = isoTime(this.#around.now());
    Object.assign(this.#state, { state, reason });
  }
}

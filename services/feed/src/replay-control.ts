import type { Instant, Quote } from '@vixd/market';
import { pace, type Speed } from './pacing.ts';
import { labelled, type FeedSource, type LazyStep } from './source.ts';

/** A wait is cut into these, so that a pause or a move takes effect within one. */
const SLICE_MS = 100;
/** A move sends this many quotes at a time. */
const MOVE_QUOTES = 5000;

/** Pauses a replay and moves it on. It cannot unsend a quote, so going back takes a new `pass`. */
export class ReplayControl {
  isPaused = false;
  hasEnded = false;
  /** Of the last quote that this pass has sent. */
  time: Instant | undefined;
  readonly #quotes: AsyncIterable<Quote[]>;
  readonly #speed: Speed;
  readonly #repeats = new WeakSet<readonly Quote[]>();
  #target: Instant | undefined;
  #sent = 0;
  #mostSent = 0;

  /** `quotes` are oldest first, and can be read again. */
  constructor(quotes: AsyncIterable<Quote[]>, speed: Speed) {
    [this.#quotes, this.#speed] = [quotes, speed];
  }

  get isMoving(): boolean {
    return this.#target !== undefined && !this.hasEnded;
  }

  /** Sends every quote up to a time at once, paused or not. */
  moveTo(time: Instant): void {
    this.#target = time;
  }

  /** Whether an earlier pass sent this batch's quotes too. */
  isRepeat(quotes: readonly Quote[]): boolean {
    return this.#repeats.has(quotes);
  }

  /** The replay from its start, for one feed. */
  pass(): FeedSource {
    [this.time, this.hasEnded, this.#sent] = [undefined, false, 0];
    return { steps: this.#steps(), reports: [], close: () => Promise.resolve() };
  }

  async *#steps(): AsyncGenerator<LazyStep> {
    let due: Quote[] = [];
    for await (const step of labelled(pace(this.#quotes, this.#speed))) {
      let { waitMs } = step;
      for (const quote of step.quotes()) due.push(quote);
      if (due.length < MOVE_QUOTES && due[due.length - 1].time <= (this.#target ?? 0)) continue;
      yield* this.#send(due, () => {
        const sliceMs = this.isPaused ? SLICE_MS : Math.min(waitMs, SLICE_MS);
        if (!this.isPaused) waitMs -= sliceMs;
        return { sliceMs, isLast: waitMs <= 0 };
      });
      due = [];
    }
    yield* this.#send(due, () => ({ sliceMs: this.isPaused ? SLICE_MS : 0, isLast: true }));
    this.hasEnded = true;
  }

  /** What to send is decided after each wait, since a pause or a move may have come during it. */
  *#send(due: Quote[], wait: () => { sliceMs: number; isLast: boolean }): Generator<LazyStep> {
    while (due.length > 0) {
      if (due[0].time > (this.#target ?? Infinity)) this.#target = undefined;
      const { sliceMs, isLast } = this.isMoving ? { sliceMs: 0, isLast: false } : wait();
      yield { waitMs: sliceMs, quotes: () => this.#take(due, isLast && !this.isPaused) };
    }
  }

  #take(due: Quote[], isTime: boolean): Quote[] {
    const until = this.#target ?? (isTime ? Infinity : -Infinity);
    const repeats = this.#mostSent - this.#sent;
    const count = due.findLastIndex(({ time }) => time <= until) + 1;
    const quotes = due.splice(0, repeats > 0 ? Math.min(count, repeats) : count);
    if (repeats > 0) this.#repeats.add(quotes);
    this.#sent += quotes.length;
    this.#mostSent = Math.max(this.#mostSent, this.#sent);
    this.time = quotes.at(-1)?.time ?? this.time;
    return quotes;
  }
}

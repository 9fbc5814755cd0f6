import { MINUTE_MS, slotDate, type Instant } from '@vixd/market';
import { descriptorOf, familyOf, type Alert, type Published, type RecordName } from '@vixd/records';
import { figuresAt, headlinesOf } from './figures.ts';
import { dayOf, marketOf, type Market } from './layout.ts';
import {
  ALERTS,
  FIGURES,
  isCurrent,
  POSITIONS,
  RECORDS,
  type Table,
  type Timed,
} from './tables.ts';
import type { ArchiveWriter } from './writer.ts';

export const DEFAULT_RECORD_STEP_MS = 5 * MINUTE_MS;
/** The records that follow every tick are small. */
const TICK_STEP_MS = 10_000;
/** A figure that does not move is still written this often, so that a gap in its series is a real one. */
const FIGURE_REPEAT_MS = 5 * MINUTE_MS;

interface Held {
  record: Published;
  market: Market;
  /** The market time from which it stood. */
  time: Instant;
  isKept: boolean;
  /** Each headline figure as last written. */
  figures: Map<string, string>;
  /** A book's quantities by symbol, as last written. */
  positions: Map<string, number>;
}

/** Chooses what the archive keeps of the published records. Each family's descriptor decides. */
export class RecordKeeper {
  readonly #writer: Pick<ArchiveWriter, 'add'>;
  readonly #stepMs: number;
  #since: Instant;
  readonly #held = new Map<RecordName, Held>();
  /** Market time, by the records that follow the ticks. */
  #clock: { market: Market; time: Instant } | undefined;

  constructor(writer: Pick<ArchiveWriter, 'add'>, since: Instant, stepMs = DEFAULT_RECORD_STEP_MS) {
    [this.#writer, this.#since, this.#stepMs] = [writer, since, stepMs];
  }

  /** Whether any record has said what market time it is. */
  get hasMarket(): boolean {
    return this.#clock !== undefined;
  }

  /** Of each step of market time the last value is kept, so a look-up at 10:30 finds 10:30's. */
  take(name: RecordName, record: Published): void {
    const asOf = Date.parse(record.asOf);
    // Before the first quote there is no market time to file a record under.
    if (!(asOf > 0)) return;
    const market = marketOf(record.origin);
    const { group, keptInFull } = descriptorOf(name);
    if (group === 'tick' || !this.#clock) this.#advance(market, asOf);

    const last = this.#held.get(name);
    const before = last?.market === market ? last : undefined;
    const time = this.#timeOf(name, record, before);
    const isSameDay = before !== undefined && dayOf(before.time) === dayOf(time);
    const figures = before?.figures ?? new Map<string, string>();
    const positions = isSameDay ? before.positions : new Map<string, number>();
    const held = { record, market, time, isKept: false, figures, positions };
    this.#held.set(name, held);
    this.#keepFigures(name, held);
    const hasTraded = this.#keepPositions(held, quantitiesOf(record));
    const steps = before ? this.#stepOf(name, time) - this.#stepOf(name, before.time) : Infinity;
    const lapses = before?.record.status !== record.status && before?.record.asOf === record.asOf;
    if (last && (lapses || steps !== 0)) this.#keep(name, last);
    // After a gap the first value is kept too, or the one from before the gap would stand for it.
    const isFirst = !isSameDay || Math.abs(steps) > 1;
    if (keptInFull || hasTraded || isFirst || before.record.status !== record.status) {
      this.#keep(name, held);
    }
  }

  /** A publication was lost at this wall time, so no later row may vouch for an earlier one. */
  miss(now: Instant): void {
    this.drain();
    this.#since = now;
  }

  /** The record was deleted, as when a book is closed. */
  remove(name: RecordName): void {
    const held = this.#held.get(name);
    if (!held) return;
    this.#held.delete(name);
    this.#keep(name, held);
    // A replay that has gone back lacks records that it will come to again.
    if (held.time > (this.#clock?.time ?? 0) + this.#stepMs) return;
    const gone = { ...held, time: Math.max(held.time + 1, this.#clock?.time ?? 0) };
    this.#keepPositions(gone, new Map());
    this.#add(RECORDS, gone, { name, ...this.#sampling(name) }, familyOf(name));
  }

  /** Filed under the present market time. It needs `hasMarket`. */
  takeAlert(alert: Alert): void {
    if (this.#clock) this.#add(ALERTS, this.#clock, { ...alert, at: Date.parse(alert.at) });
  }

  /** Keeps every newest value that is not kept yet, as a stop must. */
  drain(): void {
    for (const [name, held] of this.#held) this.#keep(name, held);
  }

  /** When a value began to stand: at its `asOf`, unless it only gives an older one a new status. */
  #timeOf(name: RecordName, record: Published, before: Held | undefined): Instant {
    const asOf = Date.parse(record.asOf);
    const now = this.#clock?.market === marketOf(record.origin) ? this.#clock.time : asOf;
    if (descriptorOf(name).keptInFull) return Math.max(asOf, now);
    if (before?.record.asOf !== record.asOf) return asOf;
    if (before.record.status === record.status) return before.time;
    // A record goes stale after the last moment, at which it still stood.
    return Math.max(before.time, Math.max(asOf, now) + (record.status === 'stale' ? 1 : 0));
  }

  #advance(market: Market, time: Instant): void {
    const hasStepped =
      Math.ceil(time / TICK_STEP_MS) !== Math.ceil((this.#clock?.time ?? 0) / TICK_STEP_MS);
    this.#clock = { market, time };
    if (!hasStepped) return;
    for (const [name, held] of this.#held) {
      // A slow record of a step may still come a little after that step's end.
      const isPast = this.#stepOf(name, time - TICK_STEP_MS) > this.#stepOf(name, held.time);
      if (held.market !== market || !isPast) continue;
      this.#keep(name, held);
      // What is not being published anew is repeated, so that a look-up finds it in its own day.
      const isLeftBehind = !isCurrent(held.record.status) && dayOf(held.time) < dayOf(time);
      if (!isLeftBehind && !descriptorOf(name).keptInFull) continue;
      this.#keep(name, Object.assign(held, { time, isKept: false }));
    }
  }

  #stepMsOf(name: RecordName): number {
    return descriptorOf(name).group === 'tick'
      ? Math.min(TICK_STEP_MS, this.#stepMs)
      : this.#stepMs;
  }

  #stepOf(name: RecordName, time: Instant): number {
    return Math.ceil(time / this.#stepMsOf(name));
  }

  #sampling(name: RecordName): { everySeconds: number; recordingSince: Instant } {
    return { everySeconds: this.#stepMsOf(name) / 1000, recordingSince: this.#since };
  }

  #keep(name: RecordName, held: Held): void {
    if (held.isKept) return;
    held.isKept = true;
    const { status, origin, seq, publishedAt } = held.record;
    const stamps = { status, origin, seq, publishedAt: Date.parse(publishedAt) };
    const row = { name, ...stamps, ...this.#sampling(name), record: JSON.stringify(held.record) };
    this.#add(RECORDS, held, row, familyOf(name));
  }

  #keepFigures(name: RecordName, held: Held): void {
    const { record, time, figures } = held;
    const { status } = record;
    const moment = `${status} ${Math.ceil(time / FIGURE_REPEAT_MS)} ${slotDate(time)}`;
    for (const [figure, value] of headlinesOf(name).flatMap((path) => figuresAt(record, path))) {
      const state = `${value} ${moment}`;
      if (figures.get(figure) === state) continue;
      figures.set(figure, state);
      this.#add(FIGURES, held, { name, figure, value: value ?? undefined, status }, familyOf(name));
    }
  }

  /** Whether any changed. A total's positions are written under their own books. */
  #keepPositions(held: Held, quantities: Map<string, number>): boolean {
    const { record, positions } = held;
    const symbols = [...new Set([...positions.keys(), ...quantities.keys()])];
    const changed = symbols.filter((symbol) => positions.get(symbol) !== quantities.get(symbol));
    held.positions = quantities;
    if ('books' in record && record.books.every((book) => book === record.book)) {
      for (const symbol of changed) {
        const quantity = quantities.get(symbol) ?? 0;
        this.#add(POSITIONS, held, { book: record.book, symbol, quantity });
      }
    }
    return changed.length > 0;
  }

  #add<Row extends Timed>(
    table: Table<Row>,
    { market, time }: { market: Market; time: Instant },
    fields: Omit<Row, 'time'>,
    stem?: string,
  ): void {
    this.#writer.add({ market, table, day: dayOf(time), stem }, { ...fields, time } as Row);
  }
}

function quantitiesOf(record: Published): Map<string, number> {
  const quantities = new Map<string, number>();
  for (const { symbol, quantity } of 'books' in record ? record.positions : []) {
    quantities.set(symbol, (quantities.get(symbol) ?? 0) + quantity);
  }
  return quantities;
}

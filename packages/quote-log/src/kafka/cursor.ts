import {
  isMarketQuote,
  isSimulated,
  slotOf,
  type Instant,
  type Quote,
  type Rejection,
} from '@vixd/market';
import type { Batch, KafkaMessage } from 'kafkajs';
import type { BatchHandler, BatchReading, EventBatch, EventMessage } from '../transport.ts';
import type { FetchedRecord } from './fetched-records.ts';
import { closeMessage, type Parcel } from './outbox.ts';
import type { TextMessage } from './producer.ts';

export interface CursorOptions {
  /** The partition's name in the quote store. */
  name: string;
  topic: string;
  partition: number;
  /** It belongs to the topic of closes, which only repeats the quote topic. */
  isRedelivery: boolean;
  now: () => Instant;
  handle: BatchHandler;
  seek: (offset: number) => void;
  forward: (parcel: Parcel) => Promise<void>;
}

/** kafkajs sets these fields but does not declare them. */
type FetchedBatch = Batch & { fetchedOffset: string };
type FetchedMessage = KafkaMessage & Pick<FetchedRecord, 'batchContext' | 'damage'>;

const LOG_APPEND_TIME = 1;
const EXCERPT_BYTES = 2048;
const MAX_REMEMBERED_CLOSES = 10_000;

/** This process's place in one partition, for as long as the group assigns it here. */
export class Cursor {
  readonly options: CursorOptions;
  /** Dead letters and closes before this offset have gone out, so a rebuild does not repeat them. */
  forwarded = 0;
  readonly #closes = new Map<string, Quote>();
  #position: number | undefined;
  /** The partition's end when reading last began or jumped. What lies before it arrived earlier. */
  #backlogEnd: number | undefined;
  #handling: Promise<void> = Promise.resolve();

  constructor(options: CursorOptions) {
    this.options = options;
  }

  seek(offset: number): void {
    if (offset !== this.#position) this.#jump(offset);
  }

  read(batch: Batch): Promise<void> {
    const from = Number((batch as FetchedBatch).fetchedOffset);
    const [next, end] = [Number(batch.lastOffset()) + 1, Number(batch.highWatermark)];
    const now = this.options.now();
    const isBacklog = from < (this.#backlogEnd ??= end);
    const { messages } = batch;
    return this.#hand({
      from,
      next,
      end,
      messages: isBacklog ? messages.map((message) => asLogged(message, now)) : messages,
      receivedAt: now,
      settle: (reading) => this.#forward(messages, reading, next),
    });
  }

  /** Moves the quote store past offsets that hold no event, such as the markers of transactions. */
  skip(from: number, next: number, end: number): Promise<void> {
    const settle = (): Promise<void> => this.#forward([], { quotes: [], rejections: [] }, next);
    return this.#hand({ from, next, end, messages: [], receivedAt: undefined, settle });
  }

  #hand(batch: Omit<EventBatch, 'partition' | 'isRedelivery'>): Promise<void> {
    const { name: partition, isRedelivery, handle } = this.options;
    const receivedAt = isRedelivery ? undefined : batch.receivedAt;
    const run = async (): Promise<void> => {
      const resumeAt = await handle({ ...batch, partition, isRedelivery, receivedAt });
      if (resumeAt === batch.next) this.#position = resumeAt;
      else this.#jump(resumeAt);
    };
    return (this.#handling = this.#handling.then(run, run));
  }

  #jump(offset: number): void {
    this.#position = offset;
    this.#backlogEnd = undefined;
    this.options.seek(offset);
  }

  async #forward(messages: KafkaMessage[], reading: BatchReading, next: number): Promise<void> {
    const { forwarded } = this;
    this.forwarded = Math.max(forwarded, next);
    if (this.options.isRedelivery || next <= forwarded) return;
    const closes = reading.quotes
      .filter((quote) => !isMarketQuote(quote) && !isSimulated(quote))
      .flatMap((close) => this.#copiesFor(close));
    const deadLetters = reading.rejections
      .filter(({ index }) => Number(messages[index].offset) >= forwarded)
      .map((rejection) => this.#deadLetter(messages[rejection.index], rejection));
    if (closes.length + deadLetters.length === 0) return;
    await this.options.forward({ closes: closes.map(closeMessage), deadLetters });
  }

  /** The topic of closes is kept for ever, so a feed that repeats a value must not grow it. */
  #copiesFor(close: Quote): Quote[] {
    if (this.#closes.size >= MAX_REMEMBERED_CLOSES) this.#closes.clear();
    const slot = slotOf(close);
    const newest = this.#closes.get(slot);
    if (!newest || close.time >= newest.time) {
      this.#closes.set(slot, close);
      return hasSameValue(newest, close) ? [] : [close];
    }
    // An older value counts if the newest is withdrawn. Until then it must lose to the newest's
    // last repeat, which may not have been copied.
    const older = this.#closes.get(`older ${slot}`);
    this.#closes.set(`older ${slot}`, close);
    return hasSameValue(newest, close) || hasSameValue(older, close) ? [] : [close, newest];
  }

  #deadLetter(message: FetchedMessage, { reason, detail }: Rejection): TextMessage {
    const { value, damage } = message;
    const { topic, partition } = this.options;
    const offset = damage?.first ?? Number(message.offset);
    const source = {
      topic,
      partition,
      offset,
      lastOffset: damage?.last,
      bytes: value?.length ?? 0,
    };
    const excerpt = value?.toString('utf8', 0, EXCERPT_BYTES) ?? null;
    const letter = { version: 1, reason, detail, ...source, excerpt };
    return { key: reason, value: JSON.stringify(letter), headers: { reason } };
  }
}

function hasSameValue(known: Quote | undefined, close: Quote): boolean {
  return JSON.stringify({ ...known, time: 0 }) === JSON.stringify({ ...close, time: 0 });
}

function timeOf({ timestamp }: KafkaMessage, now: Instant): Instant {
  return Number(timestamp) > 0 ? Math.min(now, Number(timestamp)) : now;
}

/** An event that was dated in the future when it arrived must be refused by a later rebuild too. */
function asLogged(message: FetchedMessage, now: Instant): EventMessage {
  const isBrokerTime = message.batchContext?.timestampType === LOG_APPEND_TIME;
  const { value, damage } = message;
  const receivedAt = timeOf(message, now);
  return { value, damage, receivedAt, loggedAt: isBrokerTime ? receivedAt : undefined };
}

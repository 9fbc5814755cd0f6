import type { Instant, Quote, Rejection, Withdrawal } from '@vixd/market';

/** Where a feed sends its quotes. */
export interface QuoteSink {
  /** Resolves once the quotes are handed over, however long that takes, or the sink is closed. */
  send(quotes: readonly Quote[]): Promise<void>;
  /** Why quotes cannot be handed over just now. */
  problems?(): string[];
  close(): Promise<void>;
}

/** The offsets, first to last, of a batch that could not be read. */
export interface Damage {
  first: number;
  last: number;
  cause: string;
}

export interface EventMessage {
  value: Buffer | string | null;
  /** When it reached the log, if that was long ago: its `ts` is judged against this. */
  loggedAt?: Instant;
  /** When it was sent, by any clock, if that was before the batch's `receivedAt`. */
  receivedAt?: Instant;
  /** It stands for all these offsets, which could not be read. */
  damage?: Damage;
}

/** The messages of one partition, from offset `from` up to but not including `next`. */
export interface EventBatch {
  partition: string;
  from: number;
  next: number;
  /** The partition's end when the batch was read. */
  end: number;
  messages: EventMessage[];
  /** When its newest events arrived. Undefined if that says nothing of the feed's life. */
  receivedAt: Instant | undefined;
  /** It repeats events for the sake of recovery, so they are not counted again. */
  isRedelivery: boolean;
  /** Takes back what ingest made of the messages, before the quote store is written. It never rejects. */
  settle(reading: BatchReading): Promise<void> | void;
}

/** A batch's messages, sorted into good and bad. Each `index` is a position in `messages`. */
export interface BatchReading {
  quotes: Quote[];
  rejections: (Rejection & { index: number })[];
}

/** Writes a batch, and gives the offset to go on from: its `next`, unless the quote store is elsewhere. */
export type BatchHandler = (batch: EventBatch) => Promise<number>;

/** The offsets that a partition still holds. */
export interface Extent {
  start: number;
  end: number;
  /** Changes when the partition is made anew, and its offsets start again. */
  logId?: string;
  /** Reading it from the start gives every close again. */
  keepsCloses?: boolean;
}

/** A partitioned log of quote events. The quote store, not the source, knows how far it has been read. */
export interface QuoteSource {
  /** Every partition of the log, whichever process reads it. Rejects while the log is away. */
  survey(): Promise<Map<string, Extent>>;
  /** Hands over one batch at a time for each partition, until stopped. */
  start(handle: BatchHandler): void;
  /** Goes on from this offset. Does nothing for a partition that another process reads. */
  seek(partition: string, offset: number): void;
  /** Adds to the log, where it keeps closes. */
  append(withdrawals: readonly Withdrawal[]): Promise<void>;
  problems(): string[];
  /** What puts the log at risk without stopping it. */
  warnings?(): string[];
  /** Waits for the batches in hand. */
  stop(): Promise<void>;
}

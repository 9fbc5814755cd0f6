import type { Writable } from 'node:stream';
import { envelopeSchema, type Published, type RecordName } from '@vixd/records';
import type { Heartbeat, RecordEvent } from '@vixd/records';

/**
 * The operating system buffers some bytes for a reader. One that stays blocked this long is cut
 * off, so that it comes back to the newest values and not to those.
 */
const STALL_LIMIT_MS = 30_000;
const RECONNECT_AFTER_MS = 1000;

/** Frames are stored by record name, and this is no record's name. */
const HEARTBEAT = 'heartbeat';
type Topic = RecordName | typeof HEARTBEAT;

/** Each form of a topic's newest event, encoded when it is first sent. */
type Frames = Record<'whole' | 'brief', () => Buffer>;

export interface StreamOptions {
  wants: (name: RecordName) => boolean;
  /** Whether only a record's common fields are sent. */
  isBrief?: (name: RecordName) => boolean;
  /** The least time between two sendings. What changes meanwhile is sent once. */
  intervalMs: number;
}

interface Reader extends StreamOptions {
  output: Writable;
  /** Names only: the value is looked up when it can be sent, so it is always the newest. */
  due: Set<Topic>;
  pause?: NodeJS.Timeout;
  blockedSince?: number;
}

/** Fans records out as server-sent events. Each is encoded once, however many read it. */
export class EventStreams {
  readonly #now: () => number;
  readonly #readers = new Set<Reader>();
  readonly #frames = new Map<Topic, Frames>();

  constructor(now: () => number) {
    this.#now = now;
  }

  get size(): number {
    return this.#readers.size;
  }

  /** Sends the current value of each wanted record, and then each change. */
  open(output: Writable, options: StreamOptions): void {
    const current = [...this.#frames.keys()].filter((topic) => isWanted(options, topic));
    const reader: Reader = { ...options, output, due: new Set(current) };
    this.#readers.add(reader);
    output.on('drain', () => {
      reader.blockedSince = undefined;
      this.#send(reader);
    });
    output.on('close', () => {
      clearTimeout(reader.pause);
      this.#readers.delete(reader);
    });
    output.write(`retry: ${RECONNECT_AFTER_MS}\n\n`);
    this.#send(reader);
  }

  publish(name: RecordName, record: Published): void {
    const isCommon = ([field]: [string, unknown]): boolean => field in envelopeSchema.shape;
    this.#offer(name, {
      whole: frame('message', () => ({ name, record }) satisfies RecordEvent),
      brief: frame('envelope', () => {
        return { name, record: Object.fromEntries(Object.entries(record).filter(isCommon)) };
      }),
    });
  }

  remove(name: RecordName): void {
    this.#frames.delete(name);
    this.#announce(name);
  }

  beat(heartbeat: Heartbeat): void {
    for (const { output, blockedSince = Infinity } of this.#readers) {
      if (this.#now() - blockedSince > STALL_LIMIT_MS) output.destroy();
    }
    const whole = frame(HEARTBEAT, () => heartbeat);
    this.#offer(HEARTBEAT, { whole, brief: whole });
  }

  #offer(topic: Topic, frames: Frames): void {
    this.#frames.set(topic, frames);
    this.#announce(topic);
  }

  #announce(topic: Topic): void {
    for (const reader of this.#readers) {
      if (!isWanted(reader, topic)) continue;
      reader.due.add(topic);
      this.#send(reader);
    }
  }

  #send(reader: Reader): void {
    if (reader.pause || reader.blockedSince !== undefined || reader.output.destroyed) return;
    if (reader.due.size === 0) return;
    // Frames are shared, so even a stalled reader holds only references: one to each record.
    for (const topic of reader.due) {
      const form = topic !== HEARTBEAT && reader.isBrief?.(topic) ? 'brief' : 'whole';
      reader.output.write(this.#frames.get(topic)?.[form]() ?? event('removed', { name: topic }));
    }
    reader.due.clear();
    if (reader.output.writableNeedDrain) reader.blockedSince = this.#now();
    this.#pause(reader);
  }

  #pause(reader: Reader): void {
    if (reader.intervalMs === 0) return;
    reader.pause = setTimeout(() => {
      reader.pause = undefined;
      this.#send(reader);
    }, reader.intervalMs);
  }
}

function frame(type: string, data: () => object): () => Buffer {
  let encoded: Buffer | undefined;
  return () => (encoded ??= Buffer.from(event(type, data())));
}

/** JSON has no raw line breaks, so no name or reason can end an event early. */
function event(type: string, data: object): string {
  return `event: ${type}\ndata: ${JSON.stringify(data)}\n\n`;
}

function isWanted({ wants }: StreamOptions, topic: Topic): boolean {
  return topic === HEARTBEAT || wants(topic);
}

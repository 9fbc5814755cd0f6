import type { Writable } from 'node:stream';
import { envelopeSchema, type Published, type RecordName, type Status } from '@vixd/records';
import type { Heartbeat, RecordEvent } from '@vixd/records';

/**
 * The operating system buffers some bytes for a reader. One that stays blocked this long is cut
 * off, so that it comes back to the newest values and not to those.
 */
const STALL_LIMIT_MS = 30_000;
const RECONNECT_AFTER_MS = 1000;
/** A `pace` holds back no record that is smaller, and makes no rest longer. */
const LARGE_BYTES = 20_000;
const LONGEST_REST_MS = 10_000;

/** Frames are stored by record name, and this is no record's name. */
const HEARTBEAT = 'heartbeat';
type Topic = RecordName | typeof HEARTBEAT;

/** Each form of a topic's newest event, encoded when it is first sent. */
interface Frames {
  status?: Status;
  whole: () => Buffer;
  brief: (fields: readonly string[]) => Buffer;
}

/** A record that is parsed only if a reader is to be sent it. */
interface Unread {
  status: Status;
  read: () => Published;
}

export interface StreamOptions {
  wants: (name: RecordName) => boolean;
  /** Whether only a record's common fields are sent. */
  isBrief?: (name: RecordName) => boolean;
  /** Further fields that a record keeps when it is brief. */
  fields?: readonly string[];
  /** Bytes a second that the large records share, each in its turn. */
  pace?: number;
  /** The least time between two sendings. What changes meanwhile is sent once. */
  intervalMs: number;
}

interface Reader extends StreamOptions {
  output: Writable;
  /** Names only: the value is looked up when it can be sent, so it is always the newest. */
  due: Set<Topic>;
  /** As the reader last heard it. */
  statuses: Map<Topic, Status | undefined>;
  pause?: NodeJS.Timeout;
  /** Those that were large when they were last sent. */
  large: Set<Topic>;
  /** Runs while the last large record is being paid for. */
  rest?: NodeJS.Timeout;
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
    const reader: Reader = {
      ...options,
      output,
      due: new Set(current),
      statuses: new Map(),
      large: new Set(),
    };
    this.#readers.add(reader);
    output.on('drain', () => {
      reader.blockedSince = undefined;
      this.#send(reader);
    });
    output.on('close', () => {
      clearTimeout(reader.pause);
      clearTimeout(reader.rest);
      this.#readers.delete(reader);
    });
    output.write(`retry: ${RECONNECT_AFTER_MS}\n\n`);
    this.#send(reader);
  }

  publish(name: RecordName, value: Published | Unread): void {
    const read = 'read' in value ? value.read : (): Published => value;
    const briefWith = (fields: readonly string[]): (() => Buffer) =>
      frame('envelope', () => {
        const isKept = ([field]: [string, unknown]): boolean =>
          field in envelopeSchema.shape || fields.includes(field);
        return { name, record: Object.fromEntries(Object.entries(read()).filter(isKept)) };
      });
    // Every page asks for the same fields, so only the last choice is kept.
    let brief = { key: '', encoded: briefWith([]) };
    this.#offer(name, {
      status: value.status,
      whole: frame('message', () => ({ name, record: read() }) satisfies RecordEvent),
      brief(fields) {
        if (brief.key !== fields.join()) brief = { key: fields.join(), encoded: briefWith(fields) };
        return brief.encoded();
      },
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
    const sent = [...reader.due].flatMap((topic) => this.#take(reader, topic) ?? []);
    if (sent.length === 0) return;
    // Frames are shared, so even a stalled reader holds only references: one to each record.
    reader.output.cork();
    for (const bytes of sent) reader.output.write(bytes);
    reader.output.uncork();
    if (reader.output.writableNeedDrain) reader.blockedSince = this.#now();
    this.#pause(reader);
  }

  /** A topic's event, unless it must wait its turn. Its first value and a new status never wait. */
  #take(reader: Reader, topic: Topic): Buffer | undefined {
    const { due, statuses, pace } = reader;
    const frames = this.#frames.get(topic);
    if (!frames) {
      for (const held of [due, statuses]) held.delete(topic);
      return Buffer.from(event('removed', { name: topic }));
    }
    const isKnown = statuses.has(topic) && statuses.get(topic) === frames.status;
    const isBrief = topic !== HEARTBEAT && reader.isBrief?.(topic);
    // A record that was large is taken to be so still, which saves encoding it only to hold it.
    if (isKnown && reader.rest && reader.large.has(topic)) return undefined;
    const bytes = isBrief ? frames.brief(reader.fields ?? []) : frames.whole();
    due.delete(topic);
    statuses.set(topic, frames.status);
    reader.large.delete(topic);
    if (pace === undefined || bytes.length < LARGE_BYTES) return bytes;
    reader.large.add(topic);
    reader.rest ??= setTimeout(
      () => {
        reader.rest = undefined;
        this.#send(reader);
      },
      Math.min((1000 * bytes.length) / pace, LONGEST_REST_MS),
    );
    return bytes;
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

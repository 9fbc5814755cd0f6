// Databento Binary Encoding, versions 1 to 3: a prelude, metadata, then little-endian records.
// The offsets are those of the structures in the vendor's `dbn` crate.
import type { Instant, IsoDate } from '@vixd/market';

/** The vendor's number for an instrument holds only from `from` up to, but not on, `until`. */
export interface DbnMapping {
  symbol: string;
  id: number;
  from: IsoDate;
  until: IsoDate;
}

export interface DbnMetadata {
  type: 'metadata';
  version: number;
  dataset: string;
  mappings: DbnMapping[];
  /** Symbols that were asked for, and that the vendor does not know. */
  notFound: string[];
}

interface Header {
  id: number;
  /** When the vendor received it, or when a bar ended. Absent if the record does not say. */
  time: Instant | undefined;
}

export type DbnRecord = Header &
  (
    | { type: 'book'; bid: number | undefined; ask: number | undefined; mayBeWrong: boolean }
    | { type: 'trade'; price: number | undefined }
    | { type: 'settlement'; price: number | undefined; date: IsoDate | undefined }
    | { type: 'mapping'; symbol: string }
    | { type: 'error' | 'system'; text: string; code: number | undefined }
    | { type: 'other' }
  );

/** Bytes that are not DBN. Nothing after them can be read, since records have no marks between. */
export class BadDbn extends Error {}

export const DBN_MARK = 'DBN';

/** A month of SPX's options takes a tenth of this. A record's length is one byte, so at most 1,020. */
export const MAX_METADATA_BYTES = 256 * 2 ** 20;

const [PRELUDE_BYTES, FIXED_METADATA_BYTES, HEADER_BYTES] = [8, 100, 16];
const [TRADE, DEFINITION, ERROR, MAPPING, SYSTEM, STATISTIC] = [0, 19, 21, 22, 23, 24];
/** mbp-1 and tbbo, mbp-10, cmbp-1, cbbo-1s, cbbo-1m, tcbbo, bbo-1s and bbo-1m share their top level. */
const BOOKS = new Set([1, 10, 177, 192, 193, 194, 195, 196]);
/** A longer bar's close may be a trade of long before, and a daily one is no settlement. */
const BAR_MS: Partial<Record<number, number>> = { 32: 1000, 33: 60_000 };
const [SETTLEMENT_PRICE, NEW_STATISTIC] = [3, 1];
const MAYBE_BAD_BOOK = 4;
const [NO_PRICE, NO_TIME] = [2n ** 63n - 1n, 2n ** 64n - 1n];
const RAW_SYMBOL_OUT = 1;

/** Takes a stream in pieces of any size. */
export class DbnDecoder {
  readonly #metadataLimit: number;
  #version: number | undefined;
  #held: Buffer[] = [];
  #heldBytes = 0;
  #neededBytes = 1;

  constructor(metadataLimit = MAX_METADATA_BYTES) {
    this.#metadataLimit = metadataLimit;
  }

  /** Whether the stream could end here with nothing cut off. */
  get isWhole(): boolean {
    return this.#version !== undefined && this.#heldBytes === 0;
  }

  /** What this piece completes. Throws `BadDbn`, after giving all that came before the fault. */
  *push(piece: Uint8Array): Generator<DbnMetadata | DbnRecord> {
    this.#held.push(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
    this.#heldBytes += piece.length;
    if (this.#heldBytes < this.#neededBytes) return;
    const bytes = Buffer.concat(this.#held);
    let at = 0;
    while (at + (this.#neededBytes = this.#frameLength(bytes, at)) <= bytes.length) {
      const frame = bytes.subarray(at, (at += this.#neededBytes));
      if (this.#version === undefined || startsStream(frame, 0)) {
        const metadata = readMetadata(frame);
        this.#version = metadata.version;
        yield metadata;
      } else {
        yield readRecord(frame, this.#version);
      }
    }
    this.#held = [bytes.subarray(at)];
    this.#heldBytes = bytes.length - at;
  }

  /** The length of the frame at `at`, or as many bytes as it takes to tell. */
  #frameLength(bytes: Buffer, at: number): number {
    if (bytes.length - at < PRELUDE_BYTES) return PRELUDE_BYTES;
    // Files may be joined end to end. No record has the type that a second `B` would give it.
    if (startsStream(bytes, at)) {
      const [version, length] = [bytes[at + 3], bytes.readUInt32LE(at + 4)];
      if (version < 1 || version > 3) {
        throw new BadDbn(`it is DBN version ${version}, and vixd reads versions 1 to 3`);
      }
      if (length > this.#metadataLimit) {
        throw new BadDbn(
          `its metadata takes ${length} bytes, and the limit is ${this.#metadataLimit}`,
        );
      }
      return PRELUDE_BYTES + length;
    }
    if (this.#version === undefined) throw new BadDbn('it does not start as DBN does');
    if (4 * bytes[at] < HEADER_BYTES) throw new BadDbn('a record is shorter than its header');
    return 4 * bytes[at];
  }
}

function startsStream(bytes: Buffer, at: number): boolean {
  return bytes[at] === 0x44 && bytes.toString('latin1', at, at + 3) === DBN_MARK;
}

function readMetadata(frame: Buffer): DbnMetadata {
  const version = frame[3];
  let at = PRELUDE_BYTES;
  const take = (length: number): Buffer => {
    if (at + length > frame.length) throw new BadDbn('its metadata is cut short');
    return frame.subarray(at, (at += length));
  };
  const count = (): number => take(4).readUInt32LE();
  const list = <T>(read: () => T): T[] => {
    const items: T[] = [];
    for (let left = count(); left > 0; left--) items.push(read());
    return items;
  };
  const fixed = take(FIXED_METADATA_BYTES);
  const symbolBytes = version === 1 ? 22 : fixed.readUInt16LE(45);
  if (symbolBytes === 0) throw new BadDbn('its symbols have no length');
  const symbol = (): string => textAt(take(symbolBytes), 0, symbolBytes);
  const date = (): IsoDate => String(count()).replace(/^(\d{4})(\d\d)/, '$1-$2-');
  const isReversed = fixed[version === 1 ? 51 : 43] === RAW_SYMBOL_OUT;

  take(count());
  const [, , notFound] = [list(symbol), list(symbol), list(symbol)];
  const mappings = list(() => {
    const asked = symbol();
    return list(() => {
      const [from, until, given] = [date(), date(), symbol()];
      const [name, id] = isReversed ? [given, asked] : [asked, given];
      return /^\d+$/.test(id) ? { symbol: name, id: Number(id), from, until } : [];
    });
  }).flat(2);
  return { type: 'metadata', version, dataset: textAt(fixed, 0, 16), mappings, notFound };
}

function readRecord(frame: Buffer, version: number): DbnRecord {
  const [kind, id] = [frame[1], frame.readUInt32LE(4)];
  const need = (length: number): void => {
    if (frame.length < length) throw new BadDbn(`a record of type ${kind} is too short`);
  };
  if (BOOKS.has(kind)) {
    need(80);
    // A book's `ts_event` is its last trade's time, so this is `ts_recv`.
    const [time, bid, ask] = [timeAt(frame, 32), priceAt(frame, 48), priceAt(frame, 56)];
    return { type: 'book', id, time, bid, ask, mayBeWrong: (frame[30] & MAYBE_BAD_BOOK) > 0 };
  }
  const time = timeAt(frame, 8);
  const barMs = BAR_MS[kind];
  if (barMs !== undefined) {
    need(56);
    return { type: 'trade', id, time: time && time + barMs, price: priceAt(frame, 40) };
  }
  switch (kind) {
    case TRADE:
      need(48);
      return { type: 'trade', id, time: timeAt(frame, 32), price: priceAt(frame, 16) };
    case STATISTIC: {
      need(64);
      const at = version < 3 ? 52 : 56;
      if (frame.readUInt16LE(at) !== SETTLEMENT_PRICE || frame[at + 4] !== NEW_STATISTIC) break;
      const [date, price] = [dateAt(frame, 24), priceAt(frame, 32)];
      return { type: 'settlement', id, time: timeAt(frame, 16), date, price };
    }
    case DEFINITION: {
      need(360);
      const symbol = textAt(frame, version < 3 ? 200 : 238, version === 1 ? 22 : 71);
      return { type: 'mapping', id, time: timeAt(frame, 16), symbol };
    }
    case MAPPING: {
      need(version === 1 ? 80 : 176);
      const symbol = version === 1 ? textAt(frame, 38, 22) : textAt(frame, 89, 71);
      return { type: 'mapping', id, time, symbol };
    }
    case ERROR:
    case SYSTEM: {
      need(version === 1 ? 80 : 320);
      const [type, codeAt] =
        kind === ERROR ? (['error', 318] as const) : (['system', 319] as const);
      if (version === 1) return { type, id, time, text: textAt(frame, 16, 64), code: undefined };
      return { type, id, time, text: textAt(frame, 16, 302), code: frame[codeAt] };
    }
  }
  return { type: 'other', id, time };
}

function priceAt(frame: Buffer, at: number): number | undefined {
  const billionths = frame.readBigInt64LE(at);
  return billionths === NO_PRICE ? undefined : Number(billionths) / 1e9;
}

function timeAt(frame: Buffer, at: number): Instant | undefined {
  const nanoseconds = frame.readBigUInt64LE(at);
  return nanoseconds === NO_TIME ? undefined : Number(nanoseconds / 1_000_000n);
}

/** Dates are given as midnight in UTC, which in New York is still the day before. */
function dateAt(frame: Buffer, at: number): IsoDate | undefined {
  const time = timeAt(frame, at);
  return time === undefined ? undefined : new Date(time).toISOString().slice(0, 10);
}

function textAt(bytes: Buffer, at: number, length: number): string {
  return bytes.toString('utf8', at, at + length).split('\0', 1)[0];
}

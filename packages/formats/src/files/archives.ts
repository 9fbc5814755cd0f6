import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable, type Transform } from 'node:stream';
import { crc32, createGunzip, createInflateRaw } from 'node:zlib';
import { InputError } from '@vixd/market';
import type { Entry } from 'yauzl';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import { readHead, UnusableFile, type Source } from '../source.ts';
import { spool, type OpenFile } from './open-file.ts';
import { parquetAsCsv } from './parquet.ts';
import { readSheets } from './workbook.ts';
import { isZstd, unpackZstd } from './zstd.ts';

/** A file to read. One that came out of a folder or a zip may turn out to hold nothing. */
export interface Member extends Source {
  isOneOfSeveral?: boolean;
}

const [STORED, DEFLATED] = [0, 8];
const ZLIB_OPTIONS = { chunkSize: 64 * 1024 };
const CLUTTER = /\/$|(?:^|\/)(?:__MACOSX\/|\.[^./])/;

/**
 * The files inside a gzip, a zstd or a zip, the sheets of a workbook or the table in a Parquet file, known
 * by their first bytes, or else the file itself.
 */
export function unpack(file: OpenFile): AsyncGenerator<Member> {
  return unpackLevel(file, new Allowance(file), 0);
}

async function* unpackLevel(
  source: Member | OpenFile,
  allowance: Allowance,
  depth: number,
): AsyncGenerator<Member> {
  const mark = (await readHead(source, 4)).toString('latin1');
  const isStream = mark.startsWith('\x1F\x8B') || isZstd(mark);
  const isOneOfSeveral = 'isOneOfSeveral' in source && source.isOneOfSeveral;
  if (mark === 'PAR1') {
    yield* unpackParquet(source, allowance, isOneOfSeveral);
  } else if (!isStream && mark !== 'PK\x03\x04' && mark !== 'PK\x05\x06') {
    yield source;
  } else if (depth >= FILE_LIMITS.archiveDepth) {
    throw new InputError(
      `${source.name} is packed more than ${depth} times over, which is the limit.`,
    );
  } else if (isStream) {
    const { name } = source;
    const open = allowance.meter(() =>
      isZstd(mark)
        ? unpackZstd(source, (cause) => damaged(name, cause))
        : inflate(name, source.open(), createGunzip(ZLIB_OPTIONS)),
    );
    yield* unpackLevel({ name, open, isOneOfSeveral }, allowance, depth + 1);
  } else {
    // A zip's directory is at its end, so it has to be a real file.
    const zip = 'handle' in source ? source : await spool(source.name, source.open());
    try {
      const members = await listZip(zip, allowance);
      if (members.some(({ name }) => name === `${zip.name}/xl/workbook.xml`)) {
        const sheets = await readSheets(zip, members);
        for (const sheet of sheets) {
          yield { ...sheet, isOneOfSeveral: isOneOfSeveral || sheets.length > 1 };
        }
        return;
      }
      for (const member of members) yield* unpackLevel(member, allowance, depth + 1);
    } finally {
      if (zip !== source) await zip.handle.close();
    }
  }
}

/** A table is opened several times, so it is decoded once, into a temporary file. */
async function* unpackParquet(
  source: Member | OpenFile,
  allowance: Allowance,
  isOneOfSeveral: boolean | undefined,
): AsyncGenerator<Member> {
  const file = 'handle' in source ? source : await spool(source.name, source.open());
  let table: OpenFile | undefined;
  try {
    const text = allowance.meter(() => parquetAsCsv(file, (bytes) => allowance.check(bytes)));
    table = await spool(source.name, text());
    yield { ...table, firstLine: 0, isOneOfSeveral };
  } finally {
    await table?.handle.close();
    if (file !== source) await file.handle.close();
  }
}

async function listZip(zip: OpenFile, allowance: Allowance): Promise<Member[]> {
  const entries = await readDirectory(zip.name, zip.handle);
  if (entries.some(({ entry }) => /^(?:xl\/workbook\.bin|content\.xml)/.test(entry.fileName))) {
    throw new UnusableFile(`${zip.name} is a workbook, but no .xlsx. Save the sheet as CSV.`);
  }
  allowance.check(entries.reduce((sum, { entry }) => sum + entry.uncompressedSize, 0));
  return entries.map(({ entry, start }) => {
    const name = `${zip.name}/${entry.fileName}`;
    if (entry.isEncrypted() || ![STORED, DEFLATED].includes(entry.compressionMethod)) {
      const fault = entry.isEncrypted() ? 'has a password' : 'is packed in an unusual way';
      throw new InputError(`${name} ${fault}. Unpack it first.`);
    }
    const open = allowance.meter(() => {
      const packed = zip.range(start, start + entry.compressedSize);
      const isStored = entry.compressionMethod === STORED;
      const bytes = isStored ? packed : inflate(name, packed, createInflateRaw(ZLIB_OPTIONS));
      return verified(name, bytes, entry.crc32);
    });
    return { name, open, isOneOfSeveral: entries.length > 1 };
  });
}

async function readDirectory(
  name: string,
  handle: FileHandle,
): Promise<{ entry: Entry; start: number }[]> {
  const { default: yauzl } = await import('yauzl');
  const fail = (cause: unknown): never => {
    throw damaged(name, cause);
  };
  const zip = await yauzl.fromFdPromise(handle.fd, { autoClose: false }).catch(fail);
  if (zip.entryCount > FILE_LIMITS.archiveMembers) {
    throw new InputError(
      `${name} holds more than ${FILE_LIMITS.archiveMembers} files, which is the limit.`,
    );
  }
  const entries = [];
  try {
    for await (const entry of zip.eachEntry()) {
      if (CLUTTER.test(entry.fileName)) continue;
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      entries.push({ entry, start: fileDataStart });
    }
  } catch (error) {
    fail(error);
  }
  return entries;
}

async function* inflate(
  name: string,
  packed: AsyncIterable<Uint8Array>,
  inflater: Transform,
): AsyncGenerator<Uint8Array> {
  try {
    // A failure of either stream ends the iteration with its error.
    yield* pipeline(Readable.from(packed, { objectMode: false }), inflater, () => undefined);
  } catch (error) {
    throw error instanceof InputError ? error : damaged(name, error);
  }
}

async function* verified(
  name: string,
  bytes: AsyncIterable<Uint8Array>,
  expected: number,
): AsyncGenerator<Uint8Array> {
  let checksum = 0;
  for await (const chunk of bytes) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== expected) throw damaged(name);
}

function damaged(name: string, cause?: unknown): InputError {
  return new InputError(`${name} is a damaged or unfinished archive. Fetch it again.`, { cause });
}

/** How much one file may unpack to, with everything inside it. */
class Allowance {
  readonly #name: string;
  readonly #limit: number;
  #used = 0;

  constructor({ name, size }: OpenFile) {
    const { freelyUnpackedBytes, unpackRatio, unpackedBytes } = FILE_LIMITS;
    this.#name = name;
    this.#limit = Math.min(Math.max(freelyUnpackedBytes, unpackRatio * size), unpackedBytes);
  }

  check(moreBytes: number): void {
    if (this.#used + moreBytes <= this.#limit) return;
    throw new InputError(
      `${this.#name} unpacks to more than ${describeSize(this.#limit)}, which is the limit ` +
        'for an archive of its size. If it really holds quotes, unpack it first.',
    );
  }

  /** Counts a stream's bytes once, however often it is opened. */
  meter(open: Source['open']): Source['open'] {
    let counted = 0;
    const spend = (position: number): void => {
      if (position <= counted) return;
      this.check(position - counted);
      this.#used += position - counted;
      counted = position;
    };
    return async function* () {
      let position = 0;
      for await (const chunk of open()) {
        spend((position += chunk.length));
        yield chunk;
      }
    };
  }
}

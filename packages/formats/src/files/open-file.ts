import { createReadStream } from 'node:fs';
import { open, readdir, stat, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@vixd/market';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { openScratchFile } from './scratch-file.ts';

/** A file that can be read from any place, any number of times. Its opener closes it. */
export interface OpenFile extends Source {
  handle: FileHandle;
  size: number;
  range(start: number, end: number): AsyncIterable<Uint8Array>;
}

export interface ListedFile {
  path: string;
  /** Zero for a pipe. */
  size: number;
}

const STANDARD_INPUT = '-';
const CHUNK_BYTES = 64 * 1024;
const FAULTS: Partial<Record<string, string>> = {
  ENOENT: 'does not exist',
  ENOTDIR: 'does not exist',
  EACCES: 'cannot be read: permission is denied',
};

/** The file itself, or the files in and below a folder in the order of their names. */
export async function listFiles(path: string): Promise<ListedFile[]> {
  if (path === STANDARD_INPUT) return [{ path, size: 0 }];
  const stats = await stat(path).catch(unreadable(path));
  if (!stats.isDirectory()) return [{ path, size: stats.size }];

  const names = (await readdir(path).catch(unreadable(path))).filter(
    (name) => !name.startsWith('.'),
  );
  const files: ListedFile[] = [];
  for (const name of names.sort()) files.push(...(await listFiles(join(path, name))));
  return files;
}

/** Opens a file, a pipe or standard input. `onRead` is told each position that a read reaches. */
export async function openFile(
  path: string,
  onRead?: (position: number) => void,
): Promise<OpenFile> {
  if (path === STANDARD_INPUT) {
    if (process.stdin.isTTY) throw new InputError('Nothing is piped to standard input.');
    return spool('standard input', process.stdin);
  }
  const stats = await stat(path).catch(unreadable(path));
  if (stats.isFIFO() || stats.isSocket()) {
    return spool(path, path === '/dev/stdin' ? process.stdin : createReadStream(path));
  }
  if (!stats.isFile()) throw new InputError(`${path} is not a file.`);
  return fileOf(path, await open(path).catch(unreadable(path)), stats.size, onRead);
}

/** Copies a stream that can be read only once into a temporary file. */
export async function spool(name: string, stream: AsyncIterable<Uint8Array>): Promise<OpenFile> {
  const handle = await openScratchFile();
  let size = 0;
  try {
    for await (const chunk of stream) {
      size += chunk.length;
      if (size > FILE_LIMITS.unpackedBytes) {
        const limit = describeSize(FILE_LIMITS.unpackedBytes);
        throw new InputError(`${name} is longer than ${limit}, which is the limit for a pipe.`);
      }
      await handle.appendFile(chunk);
    }
  } catch (error) {
    await handle.close();
    throw error;
  }
  return fileOf(name, handle, size);
}

function fileOf(
  name: string,
  handle: FileHandle,
  size: number,
  onRead?: (position: number) => void,
): OpenFile {
  async function* range(start: number, end: number): AsyncGenerator<Uint8Array> {
    for (let position = start; position < end;) {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position));
      const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      onRead?.(position);
      yield buffer.subarray(0, bytesRead);
    }
  }
  return { name, handle, size, range, open: () => range(0, size) };
}

function unreadable(path: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    const fault = FAULTS[cause.code ?? ''] ?? `cannot be read (${cause.code ?? cause.message})`;
    throw new InputError(`${path} ${fault}.`, { cause });
  };
}

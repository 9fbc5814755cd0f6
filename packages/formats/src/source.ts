import { InputError } from '@vixd/market';

/** A file's unpacked bytes. A table is opened twice: to learn its spelling, then to read it. */
export interface Source {
  /** What messages call it. */
  name: string;
  /** The number of its first line, if not 1. */
  firstLine?: number;
  /** It is the text of a workbook's sheet. */
  isSheet?: boolean;
  open(): AsyncIterable<Uint8Array>;
}

/** A file with nothing to read. Inside a folder or a zip, such a file is passed over. */
export class UnusableFile extends InputError {}

/** The first `length` bytes, or all of a shorter file. */
export async function readHead(source: Source, length: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of source.open()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(chunks).subarray(0, length);
}

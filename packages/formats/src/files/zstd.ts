import { InputError } from '@vixd/market';
import { Decompress } from 'fzstd';
import { readHead, type Source } from '../source.ts';

/** A frame, or one of the skippable frames that some packers put first. */
const MARK = /^(?:\x28\xB5\x2F\xFD|[\x50-\x5F]\x2A\x4D\x18)/; // eslint-disable-line no-control-regex

/** Four bytes can unpack to 128 KiB, so this many unpack to at most 32 MiB before any is counted. */
const STEP_BYTES = 1024;

/** The first byte that asks for a window of over 128 MiB, which the zstd command refuses too. */
const TOO_WIDE = 0x89;
const SINGLE_SEGMENT = 0x20;

export function isZstd(mark: string): boolean {
  return MARK.test(mark);
}

/** Node 20 has no zstd of its own. `fail` makes the error for bytes that cannot be unpacked. */
export async function* unpackZstd(
  source: Source,
  fail: (cause: unknown) => InputError,
): AsyncGenerator<Uint8Array> {
  const head = await readHead(source, 6);
  if (head[0] === 0x28 && !(head[4] & SINGLE_SEGMENT) && head[5] >= TOO_WIDE) {
    throw new InputError(`${source.name} is packed in an unusual way. Unpack it first.`);
  }
  const blocks: Uint8Array[] = [];
  const stream = new Decompress((block) => blocks.push(block));
  try {
    for await (const chunk of source.open()) {
      for (let at = 0; at < chunk.length; at += STEP_BYTES) {
        stream.push(chunk.subarray(at, at + STEP_BYTES));
        yield* blocks.splice(0);
      }
    }
    stream.push(new Uint8Array(), true);
    yield* blocks;
  } catch (error) {
    throw error instanceof InputError ? error : fail(error);
  }
}

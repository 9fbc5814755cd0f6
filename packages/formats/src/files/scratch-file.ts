import { randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Opens a temporary file and removes its name, so it is gone however the process ends. */
export async function openScratchFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `vixd-${randomUUID()}`);
  const file = await open(path, 'ax+', 0o600).catch((cause: Error) => {
    const advice = 'Set TMPDIR to a folder that can be written.';
    throw new Error(`A temporary file could not be made in ${tmpdir()}. ${advice}`, { cause });
  });
  await unlink(path);
  return file;
}

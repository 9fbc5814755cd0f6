import { open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';

export interface Waits {
  pollMs: number;
  /** How long a file must stay as it is before it is read. */
  stillMs: number;
  /** The same for text that ends in mid-line, where half a number would read as a price. */
  midLineMs: number;
}

export interface Arrival {
  name: string;
  path: string;
  /** Changes whenever the file does. */
  version: string;
}

/** Hidden files, editors' locks, and browsers' unfinished downloads. */
const UNFINISHED = /^[.~]|(\.(crdownload|download|opdownload|part|partial|tmp|swp)|~)$/i;
const NOT_LINES = /\.(json|zip|gz|zst|xlsx|parquet|dbn)$/i;

/** Finds the files that are new or changed. It polls, since mounted folders send no events. */
export class Folder {
  readonly #path: string;
  readonly #waits: Waits;
  #known = new Map<string, { version: string; since: number; isTaken: boolean }>();

  constructor(path: string, waits: Waits) {
    this.#path = path;
    this.#waits = waits;
  }

  /** Each version of a file is given once, when it has stopped changing. The oldest come first. */
  async poll(): Promise<{ ready: Arrival[]; waiting: number; gone: string[] }> {
    const before = this.#known;
    const names = (await readdir(this.#path)).filter((name) => !UNFINISHED.test(name)).sort();
    const ready: (Arrival & { writtenAt: number })[] = [];
    let waiting = 0;
    this.#known = new Map();
    for (const name of names) {
      const path = join(this.#path, name);
      const found = await inspect(path);
      if (!found) continue;
      const { version } = found;
      const earlier = before.get(name);
      const now = performance.now();
      const file = earlier?.version === version ? earlier : { version, since: now, isTaken: false };
      this.#known.set(name, file);
      if (file.isTaken) continue;
      file.isTaken = await this.#isFinished(path, found.size, now - file.since);
      if (file.isTaken) ready.push({ name, path, ...found });
      else waiting += 1;
    }
    const gone = [...before.keys()].filter((name) => !this.#known.has(name));
    return { ready: ready.sort((a, b) => a.writtenAt - b.writtenAt), waiting, gone };
  }

  async #isFinished(path: string, size: number, stillMs: number): Promise<boolean> {
    if (stillMs < this.#waits.stillMs) return false;
    if (stillMs >= this.#waits.midLineMs || NOT_LINES.test(path)) return true;
    const handle = await open(path).catch(() => undefined);
    if (!handle) return true;
    const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, Math.max(0, size - 2));
    await handle.close();
    return buffer.includes('\n');
  }
}

export async function hasChanged({ path, version }: Arrival): Promise<boolean> {
  return (await inspect(path))?.version !== version;
}

/** A browser holds a download's name with an empty file. */
async function inspect(
  path: string,
): Promise<{ version: string; size: number; writtenAt: number } | undefined> {
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile() || file.size === 0) return undefined;
  const { ino, size, mtimeMs, ctimeMs } = file;
  return { version: [ino, size, mtimeMs, ctimeMs].join(), size, writtenAt: mtimeMs };
}

import { randomBytes } from 'node:crypto';
import { mkdir, open, readFile, rename, rm, stat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { InputError } from '@vixd/market';
import { FORMAT_VERSION, ignoreMissing, isArchive, MARKER, namesIn } from './layout.ts';

export interface NewFile {
  path: string;
  bytes: Uint8Array;
}

interface Commit<State> {
  state: State;
  /** Each staged file, and where in the archive it goes. */
  moves: [staged: string, path: string][];
}

const WRITER = 'writer';
const FREE = 'free';
const COMMIT = 'commit.json';
/** A holder that has shown no sign of life for this long is replaced. */
const SILENCE_MS = 30_000;
/** One fewer than Node's threads for files, which the other services share. */
const SYNCS_AT_ONCE = 3;
/** What a fresh volume or a file manager leaves in an empty folder. */
const LITTER = /^(\.|lost\+found$)/;

/** Another archiver is writing to the folder. */
export class ArchiveInUse extends InputError {}

/**
 * The right to write to an archive, and the one way to do it. The lock is a folder that its holder
 * renames to its own name and stages every file in, so a holder that was replaced can change nothing.
 */
export class WritingLock<State> {
  /** What the last commit stored with its files. */
  state: State | undefined;
  readonly #root: string;
  readonly #folder: string;
  #moves: Commit<State>['moves'] = [];

  private constructor(root: string, folder: string) {
    [this.#root, this.#folder] = [root, folder];
  }

  /** Makes the archive if there is none, and finishes what a killed writer had committed. */
  static async take<State>(root: string): Promise<WritingLock<State>> {
    await createArchive(root);
    const parent = join(root, WRITER);
    const [holder = FREE] = (await namesIn(parent)).filter((name) => !LITTER.test(name));
    if (holder === FREE) await mkdir(join(parent, FREE), { recursive: true });
    else await refuseIfAlive(root, holder);
    const name = `${randomBytes(4).toString('hex')}-${process.pid}@${hostname()}`;
    const lock = new WritingLock<State>(root, join(parent, name));
    await rename(join(parent, holder), lock.#folder);
    try {
      await lock.keepAlive();
      await lock.#recover();
    } catch (error) {
      await lock.release();
      throw error;
    }
    return lock;
  }

  /** Rejects with `ArchiveInUse` once another writer has taken over. */
  async keepAlive(): Promise<void> {
    const now = new Date();
    await utimes(this.#folder, now, now).catch((error: NodeJS.ErrnoException) => {
      ignoreMissing(error);
      throw new ArchiveInUse(`${this.#root} was removed, or another archiver has taken it over.`);
    });
  }

  /** Stores all of the files and the state, or none. A file of the same name is replaced. */
  async commit(files: readonly NewFile[], state: State): Promise<void> {
    await this.keepAlive();
    await this.finishMoves();
    const id = randomBytes(4).toString('hex');
    const moves: Commit<State>['moves'] = files.map(({ path }, index) => [
      `${id}-${index}.staged`,
      relative(this.#root, path),
    ]);
    try {
      await overlapped(files, ({ bytes }, index) =>
        writeDurably(join(this.#folder, moves[index][0]), bytes),
      );
      await writeDurably(join(this.#folder, id), JSON.stringify({ state, moves }));
      await rename(join(this.#folder, id), join(this.#folder, COMMIT));
    } catch (error) {
      await this.#dropStaged();
      throw error;
    }
    [this.state, this.#moves] = [state, moves];
    // The commit stands whatever happens now. The next `finishMoves` tries again, and says why.
    await this.finishMoves().catch(() => undefined);
  }

  async release(): Promise<void> {
    await rename(this.#folder, join(dirname(this.#folder), FREE)).catch(ignoreMissing);
  }

  async #recover(): Promise<void> {
    const text = await readFile(join(this.#folder, COMMIT), 'utf8').catch(ignoreMissing);
    if (text !== undefined) {
      ({ state: this.state, moves: this.#moves } = JSON.parse(text) as Commit<State>);
    }
    await this.finishMoves();
    await this.#dropStaged();
  }

  /** Puts the last commit's files in their places, if any is not there yet. */
  async finishMoves(): Promise<void> {
    if (this.#moves.length === 0) return;
    await syncFolder(this.#folder);
    const moves = this.#moves.map(([staged, path]) => [staged, join(this.#root, path)]);
    const waiting = await namesIn(this.#folder);
    const folders = new Set<string>();
    for (const [staged, path] of moves.filter(([name]) => waiting.includes(name))) {
      await mkdir(dirname(path), { recursive: true });
      await rename(join(this.#folder, staged), path);
      folders.add(dirname(path));
    }
    await overlapped([...folders], syncFolder);
    this.#moves = [];
  }

  async #dropStaged(): Promise<void> {
    for (const name of await namesIn(this.#folder)) {
      if (name !== COMMIT) await rm(join(this.#folder, name), { force: true });
    }
  }
}

/** Makes an archive of a folder that is absent or empty. */
export async function createArchive(root: string): Promise<void> {
  try {
    if (await isArchive(root)) return;
    await mkdir(root, { recursive: true });
    const other = (await namesIn(root)).find((name) => !LITTER.test(name) && name !== MARKER);
    if (other !== undefined) {
      throw new InputError(
        `${root} is not an archive, and holds other files, such as ${other}. Name an empty or a new folder.`,
      );
    }
    const staged = join(root, `.${process.pid}.staged`);
    await writeDurably(staged, `${JSON.stringify({ version: FORMAT_VERSION })}\n`);
    await rename(staged, join(root, MARKER));
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const { code } = cause as NodeJS.ErrnoException;
    const fault = code === 'EEXIST' || code === 'ENOTDIR' ? 'it is not a folder' : code;
    throw new InputError(`An archive cannot be made in ${root}: ${fault}.`, { cause });
  }
}

async function refuseIfAlive(root: string, holder: string): Promise<void> {
  const [, pid, host] = /^\w+-(\d+)@(.*)$/.exec(holder) ?? [];
  const { mtimeMs } = await stat(join(root, WRITER, holder));
  if (Date.now() - mtimeMs > SILENCE_MS) return;
  // A container that restarts has its old name, and gives its process the old number.
  if (host === hostname() && (Number(pid) === process.pid || !isRunning(Number(pid)))) return;
  throw new ArchiveInUse(`Another archiver is writing to ${root}: process ${pid} on ${host}.`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** It settles only when nothing is running, so that a failure can be cleaned up after. */
async function overlapped<T>(
  items: readonly T[],
  run: (item: T, index: number) => Promise<void>,
): Promise<void> {
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) await run(item, index);
  };
  const results = await Promise.allSettled(Array.from({ length: SYNCS_AT_ONCE }, work));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

async function writeDurably(path: string, content: Uint8Array | string): Promise<void> {
  const file = await open(path, 'w');
  try {
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function syncFolder(path: string): Promise<void> {
  // Some systems cannot open or sync a folder.
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

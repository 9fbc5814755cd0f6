import { stat } from 'node:fs/promises';
import { inFileOrder, type PositionRows } from '@vixd/portfolio';
import { readPositionRows, type ServiceContext } from '@vixd/runtime';

/** A positions file as last read. One that breaks leaves its last good rows in place. */
export class PositionFile {
  /** The same array until the file changes. */
  rows: PositionRows = [];
  /** Why `rows` may be out of date. */
  fault: string | undefined;
  readonly #context: ServiceContext;
  readonly #path: string;
  #read = '';
  #seen = '';

  private constructor(context: ServiceContext, path: string) {
    this.#context = context;
    this.#path = path;
  }

  /** A file that is bad from the start is the user's to fix, so that throws. */
  static async open(context: ServiceContext, path: string): Promise<PositionFile> {
    const file = new PositionFile(context, path);
    file.#read = await signatureOf(path);
    await file.#load();
    return file;
  }

  /**
   * Polling works on mounted volumes, and when an editor replaces the file. A change is read only
   * once it has stood for one poll, so that a file half written is not taken for the whole.
   */
  async poll(): Promise<void> {
    const signature = await signatureOf(this.#path);
    const isSteady = signature === this.#seen;
    this.#seen = signature;
    if (signature === this.#read || !isSteady) return;
    this.#read = signature;
    await this.#load().catch((error: Error) => {
      this.fault = `The positions are the last that could be read. ${error.message}`;
      this.#context.log.warn({ cause: error.message }, 'Could not read the positions');
    });
  }

  async #load(): Promise<void> {
    const { calendar, log } = this.#context;
    const { rows, rejected } = await readPositionRows(this.#path, { calendar });
    this.rows = inFileOrder(rows, rejected);
    this.fault = undefined;
    log.info({ file: this.#path, rows: rows.length, rejected: rejected.length }, 'Read positions');
  }
}

async function signatureOf(path: string): Promise<string> {
  const found = await stat(path).catch(() => undefined);
  return found ? `${found.ino} ${found.size} ${found.mtimeMs} ${found.ctimeMs}` : 'missing';
}

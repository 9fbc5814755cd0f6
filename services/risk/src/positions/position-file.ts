import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { refuseRepeats } from '@vixd/formats/files';
import type { PositionRows } from '@vixd/portfolio';
import { IbkrPositions } from '@vixd/sources';
import type { DeskFiles } from '../desk-files.ts';
import type { BrokerPositions } from './broker-positions.ts';

/** A positions file as last read. One that breaks leaves its last good rows in place. */
export class PositionFile {
  /** The same array until the file changes. */
  rows: PositionRows = [];
  /** Why `rows` may be out of date. */
  fault: string | undefined;
  readonly #files: DeskFiles;
  readonly #path: string;
  #read = '';
  #seen = '';

  private constructor(files: DeskFiles, path: string) {
    this.#files = files;
    this.#path = path;
  }

  /** A name with a comma in it is one file if there is such a file, and otherwise a list. */
  static async openAll(
    files: DeskFiles,
    given: string | string[] = [],
  ): Promise<(PositionFile | BrokerPositions)[]> {
    const listed = (text: string): string[] =>
      existsSync(text) ? [text] : text.split(',').flatMap((path) => path.trim() || []);
    const paths = typeof given === 'string' ? listed(given) : given;
    refuseRepeats(paths);
    const brokers = IbkrPositions.namesAmong(paths);
    return Promise.all(
      paths.map((path) =>
        brokers.includes(path) ? files.broker(path) : PositionFile.#open(files, path),
      ),
    );
  }

  /** A file that is bad from the start is the user's to fix, so that throws. */
  static async #open(files: DeskFiles, path: string): Promise<PositionFile> {
    const file = new PositionFile(files, path);
    file.#read = file.#seen = await signatureOf(path);
    file.rows = await files.positions(path);
    return file;
  }

  get isChanging(): boolean {
    return this.#seen !== this.#read;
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
    try {
      this.rows = await this.#files.positions(this.#path);
      this.fault = undefined;
    } catch (error) {
      this.fault = `The positions are the last that could be read. ${(error as Error).message}`;
    }
  }
}

async function signatureOf(path: string): Promise<string> {
  const found = await stat(path).catch(() => undefined);
  return found ? `${found.ino} ${found.size} ${found.mtimeMs} ${found.ctimeMs}` : 'missing';
}

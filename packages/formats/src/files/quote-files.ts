import { InputError, type Quote, type RateQuote, type Settlement } from '@vixd/market';
import { emptyReport, type FileReport } from '../file-report.ts';
import { QuoteReader } from '../quotes/quote-reader.ts';
import type { ReadOptions } from '../read-options.ts';
import { UnusableFile } from '../source.ts';
import { unpack } from './archives.ts';
import { listFiles, openFile, type ListedFile } from './open-file.ts';

export interface QuoteFiles {
  /** In the files' own order. Iterating throws `InputError` for a file that cannot be used. */
  batches: AsyncIterable<Quote[]>;
  /** Complete once the batches have ended. */
  reports: FileReport[];
}

export interface CloseOptions extends ReadOptions {
  onReport?: (report: FileReport) => void;
}

/** Streams the quotes in files, folders and archives of any layout. `-` is standard input. */
export function readQuoteFiles(paths: readonly string[], options: ReadOptions = {}): QuoteFiles {
  const reader = new QuoteReader({ ...options, now: options.now ?? Date.now });
  return { batches: readPaths(paths, reader, options.onProgress), reports: reader.reports };
}

/**
 * Files and folders of past days, known by their content, as quotes in time order. A table of daily
 * closes gives `index`, `etp` or `nav` quotes at each close, which vendors often adjust for splits.
 */
export async function readHistoryFiles(
  paths: readonly string[],
  options: ReadOptions = {},
): Promise<{ quotes: Quote[]; reports: FileReport[] }> {
  const { batches, reports } = readQuoteFiles(paths, { ...options, isHistory: true });
  const found = [];
  for await (const quotes of batches) found.push(quotes);
  return { quotes: found.flat().sort((a, b) => a.time - b.time), reports };
}

/** The VX settlements in a file or a folder, oldest first. */
export function readSettlements(path: string, options: CloseOptions = {}): Promise<Settlement[]> {
  return readCloses<Settlement>(path, 'settlement', options);
}

/** The bill rates in a file or a folder, as fractions, oldest first. */
export function readRates(path: string, options: CloseOptions = {}): Promise<RateQuote[]> {
  return readCloses<RateQuote>(path, 'rate', options);
}

async function readCloses<Close extends Settlement | RateQuote>(
  path: string,
  kind: Close['kind'],
  options: CloseOptions,
): Promise<Close[]> {
  const isWanted = (quote: Quote): quote is Close => quote.kind === kind;
  const { batches, reports } = readQuoteFiles([path], { ...options, wants: kind });
  const found = [];
  for await (const quotes of batches) found.push(quotes.filter(isWanted));
  const closes = found.flat();
  if (closes.length === 0) {
    const layout = reports.find(({ accepted }) => accepted > 0)?.layout;
    throw new InputError(`${path} has no ${kind}s: it was read as ${layout}.`);
  }
  for (const report of reports) options.onReport?.(report);
  return closes.sort((a, b) => a.time - b.time);
}

async function* readPaths(
  paths: readonly string[],
  reader: QuoteReader,
  onProgress?: (share: number) => void,
): AsyncGenerator<Quote[]> {
  if (paths.filter((path) => path === '-').length > 1) {
    throw new InputError('Standard input can be read only once.');
  }
  const listings = await Promise.all(paths.map(listFiles));
  const totalBytes = listings.flat().reduce((sum, { size }) => sum + size, 0);
  let doneBytes = 0;
  // One byte more, because 1 is kept for the end.
  const onRead = (position: number): void =>
    onProgress?.((doneBytes + position) / (totalBytes + 1));
  try {
    for (const [index, path] of paths.entries()) {
      const reportsBefore = reader.reports.length;
      for (const file of listings[index]) {
        yield* readFile(file, file.path !== path, reader, onRead);
        doneBytes += file.size;
      }
      refuseIfEmpty(path, reader.reports.slice(reportsBefore));
    }
  } finally {
    onProgress?.(1);
  }
  const supplied = reader.finish();
  if (supplied.length > 0) yield supplied;
}

async function* readFile(
  { path }: ListedFile,
  isInFolder: boolean,
  reader: QuoteReader,
  onRead: (position: number) => void,
): AsyncGenerator<Quote[]> {
  const passOver = (name: string, error: unknown): void => {
    if (!(error instanceof UnusableFile)) throw error;
    reader.reports.push({ ...emptyReport(name), passedOver: error.message });
  };
  const file = await openFile(path, onRead);
  try {
    for await (const member of unpack(file)) {
      try {
        yield* reader.read(member);
      } catch (error) {
        if (!member.isOneOfSeveral) throw error;
        passOver(member.name, error);
      }
    }
  } catch (error) {
    if (!isInFolder) throw error;
    passOver(path, error);
  } finally {
    await file.handle.close();
  }
}

function refuseIfEmpty(path: string, reports: FileReport[]): void {
  if (reports.some(({ accepted }) => accepted > 0)) return;
  throw new InputError(`${path} holds no usable file. ${reports.at(0)?.passedOver ?? ''}`.trim());
}

import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { parseSymbol, type FileReport, type ReadOptions } from '@vixd/formats';
import {
  InputError,
  parseEventText,
  standardCalendar,
  type Quote,
  type RateQuote,
  type Settlement,
} from '@vixd/market';
import { parse } from 'yaml';

export type { FileReport, ReadOptions };

export interface PositionRow {
  symbol: string;
  quantity: number;
  book?: string;
  price?: number;
  line: number;
}

export interface RejectedRow {
  line: number;
  symbol: string;
  reason: string;
}

export interface PositionFile {
  rows: PositionRow[];
  rejected: RejectedRow[];
  report: FileReport;
}

export function readQuoteFiles(
  paths: readonly string[],
  options: ReadOptions = {},
): { batches: AsyncIterable<Quote[]>; reports: FileReport[] } {
  const reports: FileReport[] = [];
  async function* batches(): AsyncGenerator<Quote[]> {
    for (const file of paths) {
      const now = (options.now ?? Date.now)();
      const lines = (await readText(file)).split('\n');
      const quotes = lines.flatMap((line) => parseEventText(line, now).quote ?? []);
      if (quotes.length === 0) throw new InputError(`${file} has no usable quotes.`);
      reports.push({ file, layout: 'events', accepted: quotes.length, skipped: [], notes: [] });
      yield quotes;
    }
  }
  return { batches: batches(), reports };
}

export async function readSettlements(
  path: string,
  { calendar = standardCalendar }: ReadOptions = {},
): Promise<Settlement[]> {
  const isFolder = (await stat(path)).isDirectory();
  const files = isFolder ? (await readdir(path)).map((name) => join(path, name)) : [path];
  const rows = (await Promise.all(files.map(readRows))).flat();
  return rows.flatMap(([day, name, , , , , settle]): Settlement[] => {
    const date = day.replace(/(\d\d)\/(\d\d)\/(\d{4})/, '$3-$1-$2');
    const { contract } = parseSymbol(name, date, calendar);
    if (contract?.kind !== 'future' || !Number(settle)) return [];
    const [time, last] = [calendar.closeTime(date), Number(settle)];
    return [{ kind: 'settlement', symbol: 'VX', time, expiry: contract.expiry, date, last }];
  });
}

export async function readRates(
  path: string,
  { calendar = standardCalendar }: ReadOptions = {},
): Promise<RateQuote[]> {
  const rows = (await readRows(path)).filter(([, rate]) => /\d/.test(rate));
  return rows.map(([date, rate]) => ({
    kind: 'rate',
    symbol: 'USD',
    time: calendar.closeTime(date),
    last: Number(rate) / 100,
  }));
}

export async function readPositionRows(
  file: string,
  options: ReadOptions = {},
): Promise<PositionFile> {
  void options;
  const [header, ...lines] = (await readText(file)).trim().split(/\r?\n/);
  const rows = lines.map((text, index): PositionRow => {
    const cell = (name: string): string => text.split(',')[header.split(',').indexOf(name)];
    return {
      symbol: cell('symbol'),
      quantity: Number(cell('quantity')),
      line: index + 2,
      ...(cell('book') && { book: cell('book') }),
      ...(cell('price') && { price: Number(cell('price')) }),
    };
  });
  const report = { file, layout: 'positions', accepted: rows.length, skipped: [], notes: [] };
  return { rows, rejected: [], report };
}

export async function readConfigFile(path: string): Promise<unknown> {
  return parse(await readText(path)) ?? {};
}

async function readRows(path: string): Promise<string[][]> {
  const lines = (await readText(path)).trim().split(/\r?\n/);
  return lines.slice(1).map((line) => line.split(','));
}

async function readText(path: string): Promise<string> {
  return readFile(path, 'utf8').catch(() => {
    throw new InputError(`${path} cannot be read.`);
  });
}

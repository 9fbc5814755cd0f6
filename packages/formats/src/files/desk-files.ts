import { resolve } from 'node:path';
import { InputError } from '@vixd/market';
import type { z } from 'zod';
import { readConfig } from '../config/config-text.ts';
import { respell } from '../config/respell.ts';
import type { FileReport } from '../file-report.ts';
import { readPositions, type PositionFile } from '../positions.ts';
import { readDailyPrices, type DailyPrice, type PriceOptions } from '../prices.ts';
import type { ReadOptions } from '../read-options.ts';
import { UnusableFile, type Source } from '../source.ts';
import { unpack } from './archives.ts';
import { openFile } from './open-file.ts';
import type { CloseOptions } from './quote-files.ts';

export function readPositionRows(path: string, options: ReadOptions = {}): Promise<PositionFile> {
  return readOne(path, (source) => readPositions(source, options));
}

/** Files of positions add up, so one that is named twice would double its book. */
export function refuseRepeats(paths: readonly string[]): void {
  const whole = paths.map((path) => resolve(path));
  const repeated = paths.find((_, index) => whole.indexOf(whole[index]) < index);
  if (repeated)
    throw new InputError(`${repeated} is given twice, which would double its positions.`);
}

/** One product's daily closes, oldest first. */
export async function readPrices(
  path: string,
  options: PriceOptions & CloseOptions = {},
): Promise<DailyPrice[]> {
  const { prices, report } = await readOne(path, (source) =>
    readDailyPrices(source, { now: Date.now, ...options }),
  );
  options.onReport?.(report);
  return prices;
}

/**
 * Reads YAML or JSON. Given the schema that will check it, keys, choices, numbers and dates are
 * first put into that schema's spelling. `note` is told what was assumed about its encoding.
 */
export async function readConfigFile(
  path: string,
  schema?: z.ZodType,
  { encoding, note = () => undefined }: { encoding?: string; note?: (text: string) => void } = {},
): Promise<unknown> {
  const value = await readOne(path, (source) => readConfig(source, { encoding, note }));
  return schema ? respell(value, schema, path) : value;
}

async function readOne<T>(path: string, read: (source: Source) => Promise<T>): Promise<T> {
  const file = await openFile(path);
  const sheets: Source[] = [];
  try {
    for await (const member of unpack(file)) {
      if (!member.isOneOfSeveral) return await read(member);
      if (!member.isSheet) throw new InputError(`${path} must hold exactly one file.`);
      sheets.push(member);
    }
    if (sheets.length === 0) throw new InputError(`${path} must hold exactly one file.`);
    return await readOneSheet(sheets, read);
  } finally {
    await file.handle.close();
  }
}

/** The one sheet that holds such a table. Two might be two accounts, or one account on two days. */
async function readOneSheet<T>(sheets: Source[], read: (source: Source) => Promise<T>): Promise<T> {
  const found: { name: string; result: T }[] = [];
  const faults: UnusableFile[] = [];
  for (const sheet of sheets) {
    try {
      found.push({ name: sheet.name, result: await read(sheet) });
    } catch (error) {
      if (!(error instanceof UnusableFile)) throw error;
      faults.push(error);
    }
  }
  if (found.length === 0) throw faults[0];
  if (found.length > 1) {
    const names = found.map(({ name }) => name).join(' and ');
    throw new InputError(`${names} could each be meant. Save each sheet that you want as a file.`);
  }
  const { result } = found[0];
  const { report } = result as { report?: FileReport };
  for (const { message } of faults) report?.notes.push(`Another sheet is passed over: ${message}`);
  return result;
}

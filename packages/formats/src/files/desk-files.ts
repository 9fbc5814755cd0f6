import { resolve } from 'node:path';
import { InputError } from '@vixd/market';
import type { z } from 'zod';
import { readConfig } from '../config/config-text.ts';
import { respell } from '../config/respell.ts';
import { readPositions, type PositionFile } from '../positions.ts';
import { readDailyPrices, type DailyPrice, type PriceOptions } from '../prices.ts';
import type { ReadOptions } from '../read-options.ts';
import type { Source } from '../source.ts';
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
  try {
    for await (const member of unpack(file)) {
      if (member.isOneOfSeveral) break;
      return await read(member);
    }
    throw new InputError(`${path} must hold exactly one file.`);
  } finally {
    await file.handle.close();
  }
}

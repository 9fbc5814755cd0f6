import type { IsoDate } from '@vixd/market';
import { attemptRow, BadRow } from './cells/bad-row.ts';
import { countSkip, type FileReport } from './file-report.ts';
import type { ReadOptions } from './read-options.ts';
import { nothingUsable, startReading } from './reading.ts';
import type { Source } from './source.ts';
import type { Row } from './table/row.ts';
import type { Layout } from './table/shape.ts';
import { openTable } from './table/table.ts';

export interface DailyPrice {
  date: IsoDate;
  value: number;
}

export interface PriceOptions extends ReadOptions {
  /** A column of this name is preferred to the usual ones. */
  symbol?: string;
}

const ADVICE = 'Prices need a date column, and one named Adj Close, Close, Value or as the symbol.';

/** Reads one series of daily closes, oldest first. A day with a blank price is left out. */
export async function readDailyPrices(
  source: Source,
  options: PriceOptions,
): Promise<{ prices: DailyPrice[]; report: FileReport }> {
  const layout: Layout = {
    name: 'daily prices',
    fields: ['date', 'close'],
    names: options.symbol === undefined ? {} : { close: options.symbol },
    matches: (has) => has('date') && has('close'),
    isRagged: true,
  };
  const reading = startReading(source, options);
  const { report } = reading;
  const byDate = new Map<IsoDate, DailyPrice>();
  for await (const rows of (await openTable(reading, { layouts: [layout], advice: ADVICE })).rows) {
    for (const { line, row, skip } of rows) {
      const price = row ? attemptRow(() => readPrice(row, options)) : skip;
      if (price && 'date' in price) byDate.set(price.date, price);
      else if (price) countSkip(report, line, price);
    }
  }
  report.accepted = byDate.size;
  if (byDate.size === 0) throw nothingUsable(report, 'prices');
  return { prices: [...byDate.values()].sort((a, b) => (a.date < b.date ? -1 : 1)), report };
}

function readPrice(row: Row, { now }: ReadOptions): DailyPrice | undefined {
  const [date, value] = [row.date('date'), row.number('close')];
  if (value === undefined) return undefined;
  if (date === undefined) throw new BadRow('bad-time', 'the date is missing');
  if (now && Date.parse(date) > now()) throw new BadRow('future-dated', `${date} is in the future`);
  if (value <= 0) throw new BadRow('bad-field', `the price must be above zero, not ${value}`);
  return { date, value };
}

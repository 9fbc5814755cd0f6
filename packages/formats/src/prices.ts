import { InputError, type IsoDate } from '@vixd/market';
import { attemptRow, BadRow } from './cells/bad-row.ts';
import { countSkip, type FileReport } from './file-report.ts';
import { VENDORS } from './layouts/vendors.ts';
import type { ReadOptions } from './read-options.ts';
import { nothingUsable, startReading, type Reading } from './reading.ts';
import type { Source } from './source.ts';
import { parseSymbol } from './symbol.ts';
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

type Series = Map<IsoDate, DailyPrice>;

const ADVICE = 'Prices need a date column, and one named Adj Close, Close, Value or as the symbol.';

/** Reads one series of daily closes, oldest first. A day with a blank price is left out. */
export async function readDailyPrices(
  source: Source,
  options: PriceOptions,
): Promise<{ prices: DailyPrice[]; report: FileReport }> {
  const { symbol } = options;
  const layout: Layout = {
    name: 'daily prices',
    fields: ['date', 'close', 'symbol'],
    names: symbol === undefined ? {} : { close: `${symbol} adj close,${symbol} close,${symbol}` },
    matches: (has) => has('date') && has('close'),
    isRagged: true,
  };
  const reading = startReading(source, options);
  const { report } = reading;
  const byTicker = new Map<string, Series>();
  const table = await openTable(reading, { layouts: [layout], vendors: VENDORS, advice: ADVICE });
  for await (const rows of table.rows) {
    for (const { line, row, skip } of rows) {
      const price = row ? attemptRow(() => readPrice(row, options)) : skip;
      if (price && 'date' in price) {
        const name = row?.code('symbol') ?? '';
        const ticker = parseSymbol(name, price.date).contract?.symbol ?? name;
        const series = byTicker.get(ticker) ?? new Map<IsoDate, DailyPrice>();
        if ((series.get(price.date) ?? price).value !== price.value) {
          reading.note('Where a day has two prices, the later row is taken.');
        }
        byTicker.set(ticker, series.set(price.date, price));
      } else if (price) countSkip(report, line, price);
    }
  }
  const byDate = chooseSeries(byTicker, symbol?.toUpperCase(), reading);
  report.accepted = byDate.size;
  if (byDate.size === 0) throw nothingUsable(report, 'prices');
  return { prices: [...byDate.values()].sort((a, b) => (a.date < b.date ? -1 : 1)), report };
}

function chooseSeries(
  byTicker: Map<string, Series>,
  symbol: string | undefined,
  { file, note }: Reading,
): Series {
  const tickers = [...byTicker.keys()];
  const own = symbol === undefined ? undefined : byTicker.get(symbol);
  if (own && tickers.length > 1) note(`Only the rows of ${symbol} are read.`);
  if (own) return own;
  if (tickers.length > 1) {
    const held = `${file} holds the prices of ${tickers.slice(0, 5).join(', ')}`;
    throw new InputError(
      `${held}${symbol ? `, but not of ${symbol}` : ''}. Give one ticker's rows.`,
    );
  }
  if (symbol && tickers[0])
    note(`Its prices are those of ${tickers[0]}, and are taken for ${symbol}.`);
  return byTicker.get(tickers[0]) ?? new Map<IsoDate, DailyPrice>();
}

function readPrice(row: Row, { now }: ReadOptions): DailyPrice | undefined {
  const [date, value] = [row.date('date'), row.number('close')];
  if (value === undefined) return undefined;
  if (date === undefined) throw new BadRow('bad-time', 'the date is missing');
  if (now && Date.parse(date) > now()) throw new BadRow('future-dated', `${date} is in the future`);
  if (value <= 0) throw new BadRow('bad-field', `the price must be above zero, not ${value}`);
  return { date, value };
}

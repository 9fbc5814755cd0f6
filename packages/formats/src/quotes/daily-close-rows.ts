import { INDEX_SYMBOLS, isoTime, SPY_FUND } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import { UnusableFile } from '../source.ts';
import { readTicker } from '../symbol.ts';
import type { Row } from '../table/row.ts';
import { requireDate } from './close-rows.ts';
import { genericFuture, genericRank } from './generic-futures.ts';
import type { QuoteLayout, QuoteReading, RawEvent } from './quote-layout.ts';

/**
 * Daily closes: a column for each ticker or place on the futures curve, or a Close column whose ticker is
 * in the file's name. Nothing in such a table tells published values from
 * market closes, so they are values only if the file's name or the column says NAV.
 */
export const DAILY_CLOSE_TABLE: QuoteLayout = {
  name: 'daily closes',
  fields: ['date', 'close', 'series'],
  matches: (has) =>
    has('date') &&
    has('series', 'close') &&
    !has('bid', 'strike', 'expiry', 'symbol', 'contract', 'underlying'),
  isRagged: true,
  prepare({ columns, meanings, header = [] }, reading) {
    const words = wordsOf(reading.file.split(/[/\\]/).at(-1) ?? '');
    const areValues = [...words, ...wordsOf(header[columns.close ?? -1] ?? '')].includes('NAV');
    const series = header.flatMap((name, column) => {
      const label = wordsOf(name)
        .filter((word) => word !== 'CLOSE' && word !== 'INDEX')
        .join(' ');
      const rank = genericRank(label);
      const symbol = rank ? label : followed(label, reading);
      return symbol === undefined || meanings.get(column) === 'ignore'
        ? []
        : { symbol, column, rank };
    });
    if (series.length === 0 && columns.close !== undefined) {
      const symbol = tickerInName(reading) ?? givenTicker(reading);
      if (symbol === undefined) {
        const advice =
          'Put the ticker in its name, or over its column of closes, or give --underlying.';
        throw new UnusableFile(`${reading.file} does not say whose closes it holds. ${advice}`);
      }
      series.push({ symbol, column: columns.close, rank: undefined });
    }
    for (const { symbol, column } of series) {
      const use = reading.report.columns?.[column];
      if (use) use.takenFor = `close of ${symbol}`;
    }
    const closeOf = (row: Row, { symbol, column, rank }: (typeof series)[number]): RawEvent[] => {
      const [date, last] = [requireDate(row), row.numberAt(column, symbol)];
      // Tables of the curve have a zero for a month that is not listed yet.
      if (last === undefined || (rank && last === 0)) return [];
      if (last === 0) throw new BadRow('bad-field', `the close of ${symbol} is zero`);
      const ts = isoTime(reading.calendar.closeTime(date));
      if (rank) return [{ ts, ...genericFuture(rank, date, reading.calendar), last }];
      if (INDEX_SYMBOLS.includes(symbol)) return [{ ts, kind: 'index', symbol, last }];
      return [
        areValues ? { ts, kind: 'nav', symbol, date, last } : { ts, kind: 'etp', symbol, last },
      ];
    };
    return (row) => series.flatMap((one) => closeOf(row, one));
  },
};

/** The ticker in the file's name, if there is just one. */
export function tickerInName(reading: QuoteReading): string | undefined {
  const words = wordsOf(reading.file.split(/[/\\]/).at(-1) ?? '');
  const named = words.filter((word) => followed(word, reading));
  if (named.length !== 1) return undefined;
  reading.note("Closes with no ticker are taken as those of the one in the file's name.");
  return named[0];
}

function givenTicker(reading: QuoteReading): string | undefined {
  if (reading.underlying?.length !== 1) return undefined;
  reading.note('Closes with no ticker are taken as those of --underlying.');
  return reading.hints.supply(reading, { underlying: true }).underlying;
}

function wordsOf(text: string): string[] {
  return text.toUpperCase().match(/[A-Z0-9]+/g) ?? [];
}

function followed(name: string, { hints }: QuoteReading): string | undefined {
  const symbol = readTicker(name)?.symbol;
  // SPY's options are not followed, but its price is.
  return symbol === SPY_FUND.symbol || (symbol && !hints.unfollowed(symbol)) ? symbol : undefined;
}

import { INDEX_SYMBOLS, isoTime } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import { UnusableFile } from '../source.ts';
import { readTicker } from '../symbol.ts';
import type { Row } from '../table/row.ts';
import type { QuoteLayout, QuoteReading, RawEvent } from './quote-layout.ts';

/**
 * Daily closes of indices and products: a column for each ticker, or a Close column whose ticker is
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
  prepare({ columns, header = [] }, reading) {
    const words = wordsOf(reading.file.split(/[/\\]/).at(-1) ?? '');
    const areValues = [...words, ...wordsOf(header[columns.close ?? -1] ?? '')].includes('NAV');
    const named = words.filter((word) => followed(word, reading));
    const series = header.flatMap((name, column) => {
      const symbol = followed(
        wordsOf(name)
          .filter((word) => word !== 'CLOSE')
          .join(' '),
        reading,
      );
      return symbol === undefined ? [] : { symbol, column };
    });
    if (series.length === 0 && columns.close !== undefined) {
      if (named.length !== 1) {
        const advice = 'Put the ticker in its name, or over its column of closes.';
        throw new UnusableFile(`${reading.file} does not say whose closes it holds. ${advice}`);
      }
      reading.note("Closes with no ticker are taken as those of the one in the file's name.");
      series.push({ symbol: named[0], column: columns.close });
    }
    const closeOf = (row: Row, symbol: string, last: number | undefined): RawEvent[] => {
      const date = row.date('date');
      if (date === undefined) throw new BadRow('bad-time', 'the date is missing');
      if (last === undefined) return [];
      const ts = isoTime(reading.calendar.closeTime(date));
      if (INDEX_SYMBOLS.includes(symbol)) return [{ ts, kind: 'index', symbol, last }];
      return [
        areValues ? { ts, kind: 'nav', symbol, date, last } : { ts, kind: 'etp', symbol, last },
      ];
    };
    return (row) =>
      series.flatMap(({ symbol, column }) => closeOf(row, symbol, row.numberAt(column, symbol)));
  },
};

function wordsOf(text: string): string[] {
  return text.toUpperCase().match(/[A-Z0-9]+/g) ?? [];
}

function followed(name: string, { hints }: QuoteReading): string | undefined {
  const symbol = readTicker(name)?.symbol;
  return symbol === undefined || hints.unfollowed(symbol) ? undefined : symbol;
}

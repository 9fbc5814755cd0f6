import { InputError } from '@vixd/market';
import { isBlank, looseName, quoted, toCode } from '../cells/cell-text.ts';
import { couldBeTerm } from '../contract-terms.ts';
import type { Row } from '../table/row.ts';
import type { Layout } from '../table/shape.ts';
import { SAMPLE_ROWS } from '../table/survey.ts';
import { unreadColumns, type Table } from '../table/table.ts';
import { dateOf, type QuoteReading } from './quote-layout.ts';

/** Single letters there are exchanges and conditions, and no rights. */
const CODES = /exch|cond|flag|venue|tape|cent/;

/**
 * A row with only a ticker is the index's or the product's own price, unless an unread column makes
 * it a future's or an option's. The check throws `InputError`, and looks at the first such rows.
 */
export function bareTickerCheck(
  table: Table<Layout>,
  { file, calendar }: QuoteReading,
): (row: Row, ts: string) => void {
  const { header = [] } = table;
  const unread = unreadColumns(table).filter((column) => !CODES.test(looseName(header[column])));
  let seen = 0;
  return (row, ts) => {
    if (seen++ >= SAMPLE_ROWS) return;
    const column = unread.find((at) => {
      const [name, word] = [looseName(header[at]), toCode(row.textAt(at))];
      if (isBlank(word) || (word.length === 1 && !/type|right|class/.test(name))) return false;
      return couldBeTerm(name, word, calendar, (date) => date > dateOf(ts));
    });
    if (column === undefined) return;
    const name = header[column];
    throw new InputError(
      `${file}: the column ${quoted(name)} is not read, and ${quoted(row.textAt(column))} there ` +
        `could make a row a future's or an option's. Give --mapping "${name}=FIELD", with a ` +
        'field such as contract, expiry, strike or right, or with ignore.',
    );
  };
}

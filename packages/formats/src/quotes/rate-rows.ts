import { BadRow } from '../cells/bad-row.ts';
import { looseName, quoted } from '../cells/cell-text.ts';
import { fromPercent } from '../cells/numbers.ts';
import type { Row } from '../table/row.ts';
import { closeOf, requireDate } from './close-rows.ts';
import { bootstrap, maturityOf } from './par-yields.ts';
import type { QuoteLayout, QuoteReading } from './quote-layout.ts';

const SOFR = 'The rate is SOFR, an overnight rate, and stands in for the 13-week bill rate.';
const OTHER_TERM = /^\d+(?:weeks?|mo|months?|yr|years?)|^d(?:gs|tb)\d/;

/** Bill rates from FRED or the Treasury, the Treasury's par curve, or SOFR: all in percent. */
export const RATE_TABLE: QuoteLayout = {
  name: 'rates',
  fields: ['date', 'percentRate', 'rate', 'rateType'],
  matches: (has) => has('date') && has('percentRate', 'rate') && !has('bid', 'last', 'settle'),
  isRagged: true,
  prepare({ columns, meanings, header = [] }, reading) {
    const field = 'percentRate' in columns ? 'percentRate' : 'rate';
    const place = columns[field] ?? -1;
    const name = header[place];
    if (looseName(name) === 'sofr') reading.note(SOFR);
    const maturities = header.flatMap((title, column) => {
      const months = meanings.get(column) === 'ignore' ? undefined : maturityOf(title);
      return months ? { title, column, months } : [];
    });
    // One maturity is no curve.
    const curve = maturities.length > 1 && !reading.wants ? maturities : [];
    for (const { column, months } of curve) {
      const use = reading.report.columns?.[column];
      if (use)
        use.takenFor = `${column === place ? 'rate, and ' : ''}par yield of ${months} months`;
    }
    const left = header.filter(
      (other, at) =>
        at !== place &&
        OTHER_TERM.test(looseName(other)) &&
        !curve.some((one) => one.column === at),
    );
    if (left.length > 0) reading.note(`The rate is ${quoted(name)}. Not read: ${left.join(', ')}.`);
    return (row) => {
      const type = row.code('rateType');
      if (type === 'SOFR') reading.note(SOFR);
      else if (type !== undefined && !/BILL|DTB3/.test(type)) {
        return { reason: 'other-underlying', detail: `${type} is neither SOFR nor a bill rate` };
      }
      const date = requireDate(row);
      const stamp = { ts: closeOf(date, reading), symbol: 'USD' };
      // A bill rate of 0.05 has been both a fraction and a percentage, so nothing can be assumed.
      if (field === 'rate' && row.text(field)?.endsWith('%') === false) {
        throw new BadRow('bad-field', 'the rate has no unit. Name its column "rate %" or DTB3');
      }
      const last = readPercent(row, place, field, reading);
      const yields = curve.flatMap(({ title, column, months }) => {
        const rate = readPercent(row, column, title, reading);
        return rate === undefined ? [] : { months, rate };
      });
      const zeros = bootstrap(date, yields).map(({ days, rate }) => {
        return { ...stamp, kind: 'yield', days, last: Number(rate.toFixed(10)) };
      });
      return last === undefined ? zeros : [{ ...stamp, kind: 'rate', last }, ...zeros];
    };
  },
};

function readPercent(
  row: Row,
  column: number,
  name: string,
  { source }: QuoteReading,
): number | undefined {
  const value = row.numberAt(column, name);
  if (value === undefined || row.textAt(column).endsWith('%')) return value;
  // A workbook's cell that shows 3.6% holds 0.036, and its format is not read.
  if (source.isSheet && value !== 0 && Math.abs(value) < 0.1) {
    throw new BadRow(
      'bad-field',
      'the rate may be a fraction or a percentage. Save the sheet as CSV',
    );
  }
  return fromPercent(value);
}

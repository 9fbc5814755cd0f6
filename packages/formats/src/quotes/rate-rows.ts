import { BadRow } from '../cells/bad-row.ts';
import { looseName, quoted } from '../cells/cell-text.ts';
import { fromPercent } from '../cells/numbers.ts';
import { closeOf, requireDate } from './close-rows.ts';
import type { QuoteLayout } from './quote-layout.ts';

const SOFR = 'The rate is SOFR, an overnight rate, and stands in for the 13-week bill rate.';
const OTHER_TERM = /^\d+(?:weeks?|mo|months?|yr|years?)|^d(?:gs|tb)\d/;

/** Bill rates from FRED or the Treasury, the Treasury's curve, or SOFR: all in percent. */
export const RATE_TABLE: QuoteLayout = {
  name: 'rates',
  fields: ['date', 'percentRate', 'rate', 'rateType'],
  matches: (has) => has('date') && has('percentRate', 'rate') && !has('bid', 'last', 'settle'),
  isRagged: true,
  prepare({ columns, header = [] }, reading) {
    const field = 'percentRate' in columns ? 'percentRate' : 'rate';
    const name = header[columns[field] ?? -1];
    if (looseName(name) === 'sofr') reading.note(SOFR);
    const left = header.filter((other) => other !== name && OTHER_TERM.test(looseName(other)));
    if (left.length > 0) {
      reading.note(`One rate serves every expiry: ${quoted(name)}. Not read: ${left.join(', ')}.`);
    }
    return (row) => {
      const type = row.code('rateType');
      if (type === 'SOFR') reading.note(SOFR);
      else if (type !== undefined && !/BILL|DTB3/.test(type)) {
        return { reason: 'other-underlying', detail: `${type} is neither SOFR nor a bill rate` };
      }
      const [date, value] = [requireDate(row), row.number(field)];
      if (value === undefined) return [];
      const hasSign = row.text(field)?.endsWith('%');
      // A bill rate of 0.05 has been both a fraction and a percentage, so nothing can be assumed.
      if (field === 'rate' && !hasSign) {
        throw new BadRow('bad-field', 'the rate has no unit. Name its column "rate %" or DTB3');
      }
      // A workbook's cell that shows 3.6% holds 0.036, and its format is not read.
      if (reading.source.isSheet && !hasSign && value !== 0 && Math.abs(value) < 0.1) {
        throw new BadRow(
          'bad-field',
          'the rate may be a fraction or a percentage. Save the sheet as CSV',
        );
      }
      const last = hasSign ? value : fromPercent(value);
      return [{ ts: closeOf(date, reading), kind: 'rate', symbol: 'USD', last }];
    };
  },
};

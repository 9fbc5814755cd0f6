import { BadRow } from '../cells/bad-row.ts';
import type { Row } from '../table/row.ts';
import { closeOf, requireDate } from './close-rows.ts';
import { tickerInName } from './daily-close-rows.ts';
import { checkCurrency } from './listed-terms.ts';
import { readUnderlying } from './option-terms.ts';
import type { QuoteLayout, QuoteReading } from './quote-layout.ts';

/** Issuers round the count of shares, and may date it a day apart from the assets. */
const MAX_ASSETS_RATIO = 2;

/** An issuer's history of closing values, or any table of a date, a ticker and a NAV. */
export const NAV_TABLE: QuoteLayout = {
  name: 'closing values',
  fields: [
    ...(['date', 'symbol', 'nav', 'last', 'currency'] as const),
    ...(['sharesOutstanding', 'sharesThousands', 'assets'] as const),
  ],
  matches: (has) => has('date') && has('nav') && !has('bid', 'strike', 'expiry'),
  isRagged: true,
  prepare({ columns }, reading) {
    const given =
      'symbol' in columns
        ? undefined
        : (tickerInName(reading) ?? reading.hints.supply(reading, { underlying: true }).underlying);
    return (row) => {
      const { symbol } = readUnderlying(row.code('symbol') ?? given);
      const unfollowed = reading.hints.unfollowed(symbol);
      if (unfollowed) return unfollowed;
      checkCurrency(row);
      const [date, last, price] = [requireDate(row), row.number('nav'), row.number('last')];
      const ts = closeOf(date, reading);
      const traded = price ? [{ ts, kind: 'etp', symbol, last: price }] : [];
      if (last === undefined) return traded;
      if (last <= 0) throw new BadRow('bad-field', `the NAV must be above zero, not ${last}`);
      const sharesOutstanding = readShares(row, last, reading);
      return [{ ts, kind: 'nav', symbol, date, last, sharesOutstanding }, ...traded];
    };
  },
};

function readShares(row: Row, nav: number, { note }: QuoteReading): number | undefined {
  const thousands = row.number('sharesThousands');
  const shares = thousands ? Math.round(1000 * thousands) : row.number('sharesOutstanding');
  const assets = row.number('assets');
  if (!shares || !assets) return shares;
  const ratio = (shares * nav) / assets;
  if (Math.max(ratio, 1 / ratio) < MAX_ASSETS_RATIO) return shares;
  note('Where the shares times the NAV are far from the assets, the shares are left out.');
  return undefined;
}

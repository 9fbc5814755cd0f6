import { looseName } from '../cells/cell-text.ts';

/**
 * yfinance writes a row of price names, a row of tickers, in either order, and a row that names
 * only the date. This gives them as one header: `Date`, `VXX Close`, `VXX High`.
 */
export function joinStackedHeader(rows: string[][]): string[] | undefined {
  if (rows.length < 3) return undefined;
  const [tickers, prices] = ['ticker', 'price'].map((label) =>
    rows.slice(0, 2).find(([first = '']) => looseName(first) === label),
  );
  const [date, ...rest] = rows[2];
  if (!tickers || !prices || rest.some(Boolean)) return undefined;
  return prices.map((price, column) => (column === 0 ? date : `${tickers[column]} ${price}`));
}

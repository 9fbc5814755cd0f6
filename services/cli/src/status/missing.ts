import { HEADLINE_PRODUCT, listOf, VX_FUTURE } from '@vixd/market';
import { membersOf, type RecordSet } from '@vixd/records';

/** What keeps each quoted product from a fair value, as lines that say how to give it. */
export function missingForFairValues(records: RecordSet): string[] {
  const lacking = membersOf(records, 'etp')
    .map(([, record]) => record)
    .filter(({ fairValue }) => fairValue === null)
    .filter(({ symbol, marketPrice }) => marketPrice !== null || symbol === HEADLINE_PRODUCT);
  if (lacking.length === 0) return [];
  const commands = new Set<string>();
  const unpriced = new Set<string>();
  for (const { symbol, previousClose, previousCloseDate: date, holdings } of lacking) {
    if (previousClose === null) commands.add(`vixd close ${symbol} ${date} CLOSING_VALUE`);
    for (const { expiry, price, previousClose: settlement } of holdings) {
      const future = `${VX_FUTURE.symbol}:${expiry}`;
      if (settlement === null) commands.add(`vixd close ${future} ${date} SETTLEMENT_PRICE`);
      if (price === null) unpriced.add(future);
    }
  }
  if (commands.size + unpriced.size === 0) return [];
  const needs = [
    ...[...commands].sort(),
    ...(unpriced.size > 0
      ? [
          `Quotes of ${listOf([...unpriced].sort())}, or of their VIX options, from a source or a file`,
        ]
      : []),
  ];
  return [
    `There is no fair value yet for ${listOf(lacking.map(({ symbol }) => symbol))}. Still needed:`,
    ...needs.map((line) => `  ${line}`),
    "A closing value is the issuer's closing indicative value or NAV, not the last trade.",
    'Files of closes can go in a --watch folder instead.',
  ];
}

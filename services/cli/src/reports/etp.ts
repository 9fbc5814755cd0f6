import type { Assessed, Etp } from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';

const COLUMNS: Column<Etp>[] = [
  { title: 'product', cell: ({ symbol }) => symbol, align: 'left' },
  { title: 'leverage', cell: ({ leverage }) => `${leverage}x` },
  { title: 'fair value', cell: ({ fairValue }) => fixed(fairValue, 4) },
  { title: 'price', cell: ({ marketPrice }) => fixed(marketPrice) },
  { title: 'premium', cell: ({ premium }) => percent(premium, 2) },
  { title: 'roll/year', cell: ({ rollCost }) => percent(rollCost?.annual) },
  { title: 'decay/year', cell: ({ decay }) => percent(decay?.annual) },
  { title: 'holds', cell: describeHoldings, align: 'left' },
];

/** The products' fair values. A product of which the quotes say nothing is left out. */
export function etpReport(records: readonly Assessed<Etp>[]): string[] {
  const known = records.filter(
    ({ anchor, marketPrice }) => anchor !== null || marketPrice !== null,
  );
  if (known.length === 0) return [];
  return ['Products', ...textTable(COLUMNS, known), ...describeReasons(known)];
}

function describeHoldings({ holdings }: Etp): string {
  const legs = holdings.map(({ expiry, weight, source }) => {
    const month = new Date(expiry).toLocaleString('en-US', { month: 'short', timeZone: 'UTC' });
    return `${percent(weight, 0)} ${month}${source === 'parity' ? ' (parity)' : ''}`;
  });
  return legs.join(', ');
}

/** Products on one index share their reasons, so each is given once. */
function describeReasons(records: Assessed<Etp>[]): string[] {
  const symbolsByReason = new Map<string, string[]>();
  for (const { symbol, reasons } of records) {
    for (const reason of reasons) {
      symbolsByReason.set(reason, [...(symbolsByReason.get(reason) ?? []), symbol]);
    }
  }
  return [...symbolsByReason].map(([reason, symbols]) => `  ! ${symbols.join(', ')}: ${reason}`);
}

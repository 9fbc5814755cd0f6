// Rows that restate other rows: a summary's lots, an account of accounts, another day's positions.
import { quoted } from '../cells/cell-text.ts';
import type { PositionRow } from './position-file.ts';

export interface Entry {
  row: PositionRow;
  /** The same for every spelling of one contract. */
  id: string;
  /** Rows are compared only within one account. */
  account: string;
  isFuture: boolean;
  isLot: boolean;
  /** The row says when it was opened. */
  isDated: boolean;
}

const ALL_ACCOUNTS = /\b(?:totals?|all|combined|consolidated)\b/i;

export const keyOf = ({ id, account }: Entry): string => `${account}\n${id}`;

export function addsUpTo(whole: number, parts: readonly number[]): boolean {
  return Math.abs(parts.reduce((sum, part) => sum + part, 0) - whole) < 1e-3;
}

const quantities = (entries: Entry[]): number[] => entries.map(({ row }) => row.quantity);

/** One table's entries without the lots that only break a summary down. */
export function withoutLots<E extends Entry>(entries: E[], isExport: boolean): E[] {
  const dropped = new Set<Entry>();
  for (const group of groupBy(entries, keyOf)) {
    const [first, ...rest] = group;
    const isRestated = rest.length > 0 && addsUpTo(first.row.quantity, quantities(rest));
    if (isRestated && !first.isDated && rest.every(({ isDated }) => isDated) && isExport)
      for (const entry of rest) entry.isLot = true;
    const [lots, summaries] = [true, false].map((is) => group.filter(({ isLot }) => isLot === is));
    if (summaries.length === 0) continue;
    for (const lot of lots) dropped.add(lot);
    const whole = quantities(summaries).reduce((sum, part) => sum + part);
    if (lots.length > 0 && !addsUpTo(whole, quantities(lots)))
      first.row.doubt ??= summaries[0].row.doubt ??= 'its lots do not add up to its quantity';
    else if (lots.length === 0 && rest.length > 1 && isRestated && isExport)
      first.row.doubt ??= 'the rows below add up to it, so they may be its lots, counted twice';
  }
  return entries.filter((entry) => !dropped.has(entry));
}

export function doubtAccountTotals(entries: Entry[]): void {
  for (const group of groupBy(entries, ({ id }) => id)) {
    const total = group.find(({ account }) => ALL_ACCOUNTS.test(account));
    const others = group.filter(({ account }) => account !== total?.account);
    if (total && others.length > 0 && addsUpTo(total.row.quantity, quantities(others)))
      total.row.doubt ??= `${quoted(total.account)} may be the other accounts' sum, counted twice`;
  }
}

function groupBy(entries: Entry[], key: (entry: Entry) => string): Entry[][] {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    const group = groups.get(key(entry));
    if (group) group.push(entry);
    else groups.set(key(entry), [entry]);
  }
  return [...groups.values()];
}

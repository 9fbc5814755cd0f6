import type { TableRecord } from '../table/records.ts';
import type { Places } from './columns.ts';

/** A ticker, with its class of shares, or a future's root or code. */
const HEADING = /^(?:[$.]?[A-Z]{1,5}\d?(?:[-./ ][A-Za-z]{1,2})?|\/[A-Z\d]{2,8}(?::[A-Z]+)?)$/;

/**
 * Gives each row of an outline its whole symbol. A heading with a quantity is itself the holding,
 * unless the row below restates it.
 */
export function spellOutline(records: TableRecord[], { symbol = 0, quantity = 1 }: Places): void {
  let [root, heading, isFirst] = ['', [''], false];
  for (const { cells } of records) {
    if (!cells || !/^(?:[-+]?[\d,.]+)?$/.test(cells[quantity] ?? '$')) continue;
    const name = cells[symbol];
    if (name === '') continue;
    if (HEADING.test(name)) {
      [root, heading, isFirst] = [name, cells, true];
      if (!cells[quantity]) cells.fill('');
      continue;
    }
    const isOption = /\b(?:CALL|PUT)$/.test(name);
    if (!isOption && !cells[quantity]) continue;
    const isFuture = !isOption && root.startsWith('/');
    const isShare = !isOption && !isFuture && isFirst;
    if (isFuture || isShare) heading.fill('');
    if (isFuture) cells[symbol] = /\(prev\. (\/\w+)\)/.exec(name)?.[1] ?? name;
    else cells[symbol] = isShare ? root : `${root} ${name.replace(/^100 /, '')}`;
    if (Number(cells[quantity]) === 0) cells.fill('');
    isFirst = false;
  }
}

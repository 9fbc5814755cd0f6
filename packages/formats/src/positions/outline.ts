import type { Section } from './sections.ts';

/**
 * Gives each row of an outline its whole symbol. A heading with a quantity is itself the holding,
 * unless the row below restates it.
 */
export function spellOutline({ records, places }: Section): void {
  const { symbol = 0, quantity = 1 } = places;
  let [root, heading, isFirst] = ['', [''], false];
  for (const { cells } of records) {
    if (!cells || !/^(?:[-+]?[\d,.]+)?$/.test(cells[quantity] ?? '$')) continue;
    const name = cells[symbol];
    if (/^\/?[A-Z.]{1,5}\d?$/.test(name)) {
      [root, heading, isFirst] = [name, cells, true];
      if (!cells[quantity]) cells.fill('');
      continue;
    }
    const option = /^100 (.* (?:CALL|PUT))$/.exec(name)?.[1];
    const future = /\(prev\. (\/\w+)\)/.exec(name)?.[1];
    const isShare = isFirst && !/CALL|PUT/.test(name);
    if (!option && (future ?? isShare)) heading.fill('');
    cells[symbol] = future ?? (!option && isShare ? root : `${root} ${option ?? name}`);
    if (Number(cells[quantity]) === 0) cells.fill('');
    isFirst = false;
  }
}

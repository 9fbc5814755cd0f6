import { EXCHANGE_ZONE } from '@vixd/market';
import type { Profit } from '@vixd/records';
import { dollars } from './dollars.ts';

/** A book's profit, with its start beside it unless that is the previous close. */
export function profitCell(profit: Profit | null): string {
  if (!profit) return dollars(null);
  const { total, since, fromClose, unmeasured } = profit;
  const figure = `${dollars(total)}${unmeasured > 0 ? ' in part' : ''}`;
  if (since === null) return `${figure} from own prices`;
  if (fromClose !== false) return figure;
  const format = { timeZone: EXCHANGE_ZONE, timeStyle: 'short' } as const;
  return `${figure} since ${new Date(since).toLocaleTimeString('en-GB', format)} NY`;
}

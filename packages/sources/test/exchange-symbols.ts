import { standardCalendar, type FutureQuote, type OptionQuote } from '@vixd/market';

/** VIX weeklies have a root of their own. */
export function listedRoot({ symbol, root, expiry }: OptionQuote) {
  return root ?? (symbol === 'VIX' && !standardCalendar.isMonthlyExpiry(expiry) ? 'VIXW' : symbol);
}

/** The clearing house's 21 characters. */
export function occSymbol(option: OptionQuote) {
  const strike = String(Math.round(1000 * option.strike)).padStart(8, '0');
  const date = option.expiry.slice(2).replaceAll('-', '');
  return `${listedRoot(option).padEnd(6)}${date}${option.right}${strike}`;
}

/** A weekly VX future's root has the number of its week, as in `VX10` and `H6`. */
export function futureCode({ symbol, expiry }: FutureQuote) {
  const day = (Date.parse(expiry) - Date.parse(expiry.slice(0, 4))) / 86_400_000;
  const wednesday = day + 3 - new Date(expiry).getUTCDay();
  const isWeekly = symbol === 'VX' && !standardCalendar.isMonthlyExpiry(expiry);
  const week = isWeekly ? String(Math.floor(wednesday / 7) + 1).padStart(2, '0') : '';
  return { root: symbol + week, month: 'FGHJKMNQUVXZ'[Number(expiry.slice(5, 7)) - 1] + expiry[3] };
}

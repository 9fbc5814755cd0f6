import { standardCalendar } from './calendar.ts';
import { VX_FUTURE } from './contract-table.ts';
import { LEAP_MS } from './market-clock.ts';
import { isWithdrawn, withdrawalId, type Quote } from './quote.ts';
import { slotDate } from './slot.ts';
import type { Closes } from './snapshot.ts';
import type { Instant } from './time.ts';

/** Sorts the cache's history by date. A day's last futures appear once market time reaches its close. */
export function collectCloses(quotes: Iterable<Quote>, marketTime: Instant): Closes {
  const closes: Closes = { settlements: {}, lastFutures: {}, navs: {}, rates: [] };
  const lastClose = lastClosedDate(marketTime);
  for (const quote of quotes) {
    if (quote.kind === 'nav') {
      (closes.navs[quote.symbol] ??= []).push(quote);
    } else if (quote.kind === 'rate' && quote.symbol === 'USD') {
      closes.rates.push(quote);
    } else if (quote.kind === 'withdrawal' && !quote.undo) {
      (closes.withdrawn ??= []).push(withdrawalId(quote));
    } else if (quote.kind === 'yield') {
      (closes.yields ??= []).push(quote);
    } else if (quote.kind === 'settlement' && quote.symbol === VX_FUTURE.symbol) {
      (closes.settlements[quote.date] ??= {})[quote.expiry] = quote;
    } else if (
      quote.kind === 'future' &&
      quote.symbol === VX_FUTURE.symbol &&
      !isWithdrawn(quote)
    ) {
      const date = slotDate(quote.time);
      if (date <= lastClose) (closes.lastFutures[date] ??= {})[quote.expiry] = quote;
    }
  }
  for (const navs of Object.values(closes.navs)) navs.sort((a, b) => a.date.localeCompare(b.date));
  closes.rates.sort((a, b) => a.time - b.time);
  closes.yields?.sort((a, b) => a.time - b.time || a.days - b.days);
  closes.withdrawn?.sort();
  return closes;
}

/** The newest day whose close is at or before `marketTime`. */
export function lastClosedDate(marketTime: Instant): string {
  return standardCalendar.previousTradingDay(slotDate(marketTime + 1));
}

/** The newest rate that is not dated far after the market, or else the oldest. */
export function rateInForce({ rates }: Closes, marketTime: Instant): number | undefined {
  return (rates.findLast((rate) => rate.time <= marketTime + LEAP_MS) ?? rates.at(0))?.last;
}

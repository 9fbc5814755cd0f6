import { isoTime, markPrice } from '@vixd/market';
import type { Etp, FlaggedInput } from '@vixd/records';
import { isSame, priceOf } from './flags.ts';
import { ABSURD_GAP, gapOf } from './product-plausibility.ts';
import { isRecent, type QuotedMarket } from './readings.ts';

/** How far a settlement may lie from a quote of the last minutes, and from an earlier one of that hour. */
const SETTLEMENT_GAP = { atClose: 0.05, earlier: 0.15 };

/**
 * Doubts about the settlements that a fair value takes as its futures' prices, as it does from the
 * close to the next quote. At other times the curve's check compares them with live quotes.
 */
export function doubtfulSettlements(value: Etp, { ticks, calendar }: QuotedMarket): string[] {
  const date = value.previousCloseDate;
  return value.holdings.flatMap(({ expiry, source }) => {
    if (source !== 'close') return [];
    const settlement = ticks.closes.settlements[date]?.[expiry];
    const quote = ticks.futures.find((future) => future.expiry === expiry);
    const price = quote && markPrice(quote);
    if (!settlement || !price || calendar.tradeDate(quote.time) !== date) return [];
    const isAtClose = isRecent(quote.time, calendar.closeTime(date));
    const allowed = isAtClose ? SETTLEMENT_GAP.atClose : SETTLEMENT_GAP.earlier;
    if (Math.abs(Math.log(settlement.last / price)) <= allowed) return [];
    const subject = `The ${date} settlement of VX ${expiry} is doubtful at ${settlement.last.toFixed(2)}`;
    return `${subject}: the future was ${price.toFixed(2)} at ${isoTime(quote.time)}.`;
  });
}

/** With the price and the futures in good standing, a wide gap leaves the closing value in doubt. */
export function unexplainedPremium(value: Etp, flagged: readonly FlaggedInput[]): string[] {
  const { symbol, anchor, holdings, marketPrice } = value;
  if (!anchor || gapOf(value) <= ABSURD_GAP || flagged.some(isSame(priceOf(value)))) return [];
  if (flagged.some(({ expiry }) => holdings.some((leg) => leg.expiry === expiry))) return [];
  const price = `${symbol}'s options confirm its price of ${marketPrice?.toFixed(2)}`;
  const close = `its closing value of ${anchor.value.toFixed(2)} on ${anchor.date} is wrong`;
  return [`${price}, so either ${close} or it trades far from its value.`];
}

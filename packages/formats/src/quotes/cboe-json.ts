import { attemptRow } from '../cells/bad-row.ts';
import { CellReader } from '../cells/cell-reader.ts';
import { isBlank, quoted } from '../cells/cell-text.ts';
import type { Skip } from '../file-report.ts';
import { readOption } from '../symbol.ts';
import { isObject } from '../text/json-rows.ts';
import { orRefuse } from './hints.ts';
import { expiryReader } from './listed-terms.ts';
import { optionEvent } from './option-terms.ts';
import type { QuoteReading, RawEvent } from './quote-layout.ts';
import { spotEvent } from './spot-rows.ts';
import { quoteTimeOf } from './title-rows.ts';

export interface DelayedQuotes {
  timestamp?: unknown;
  data: { options: unknown[]; last_trade_time?: unknown; current_price?: unknown };
}

export function isDelayedQuotes(value: unknown): value is DelayedQuotes {
  return isObject(value) && isObject(value.data) && Array.isArray(value.data.options);
}

/** The outcome of each option in Cboe's delayed-quote JSON. The first good one brings the spot. */
export function readDelayedQuotes(
  document: DelayedQuotes,
  reading: QuoteReading,
): (RawEvent[] | Skip)[] {
  const cells = new CellReader({ ...reading, decimal: 'point' });
  const price = (value: unknown, field: string): unknown => {
    if (typeof value !== 'string') return value;
    return isBlank(value.trim()) ? undefined : cells.number(value.trim(), field);
  };
  const ts = readQuoteTime(document, reading);
  const readExpiry = expiryReader(reading);
  let spot = document.data.current_price;

  const readEntry = (entry: unknown): RawEvent[] | Skip => {
    const { option: name, bid, ask } = isObject(entry) ? entry : ({} as Record<string, unknown>);
    const text = typeof name === 'string' ? name : '';
    const option = readOption(text.trim().toUpperCase());
    if (!option)
      return { reason: 'bad-field', detail: `${quoted(text)} is not an option's symbol` };
    const unfollowed = reading.hints.unfollowed(option.symbol);
    if (unfollowed) return unfollowed;
    const prices = { bid: price(bid, 'bid'), ask: price(ask, 'ask') };
    const event = optionEvent(ts, option, prices, readExpiry);
    const written = spot;
    spot = undefined;
    const last = attemptRow(() => price(written, 'current_price'));
    return typeof last === 'number' && last > 0
      ? [spotEvent(option.symbol, ts, last), event]
      : [event];
  };
  return document.data.options.map((entry) => attemptRow(() => readEntry(entry)));
}

/** The quotes are as old as the underlying's last trade. `timestamp` is only the download's time. */
function readQuoteTime({ timestamp, data }: DelayedQuotes, reading: QuoteReading): string {
  const read = (text: unknown, timeZone?: string): string | undefined => {
    const cells = new CellReader({ ...reading, timeZone });
    if (typeof text !== 'string' || text.trim() === '') return undefined;
    return orRefuse(() => cells.time(text, `${reading.file}: the time`));
  };
  const traded = read(data.last_trade_time, reading.timeZone);
  if (traded) return traded;
  const downloaded = read(timestamp, 'UTC');
  if (!downloaded) return reading.hints.supply(reading, { time: true }).time ?? '';
  reading.note('There is no last_trade_time, so the quote time is the download time, in UTC.');
  return quoteTimeOf(downloaded, reading);
}

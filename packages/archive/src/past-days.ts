import { emptyReport, type FileReport } from '@vixd/formats';
import {
  isClose,
  isTwoSided,
  isWithdrawn,
  slotDate,
  standardCalendar,
  type Close,
  type FutureQuote,
  type Instant,
  type IsoDate,
  type Quote,
} from '@vixd/market';
import type { Archive } from './archive.ts';
import { byTime } from './archived-quotes.ts';
import { isNearClose } from './layout.ts';

export interface PastDays {
  /** Each day's closing quotes, with the settlements, closing values, rates and yields. Oldest first. */
  quotes: Quote[];
  /** What a quote store would have kept of those days. Oldest first. */
  closes: (Close | FutureQuote)[];
  /** They void the same closes in any other source too. */
  withdrawals: Quote[];
  report: FileReport;
}

/** For each underlying. It is over a year of VIX's closing quotes, and some weeks of SPX's. */
const MOST_OPTION_QUOTES = 400_000;

/** An archive as history, up to a day, with its closes as they stood at a time. */
export async function readPastDays(
  archive: Archive,
  lastDay: IsoDate = '9999',
  at?: Instant,
): Promise<PastDays> {
  const report = { ...emptyReport(archive.root), layout: 'vixd archive' };
  const events = await archive.quotes.closes(at);
  const withdrawals = events.filter(({ kind }) => kind === 'withdrawal');
  const found: Quote[][] = [events.filter(({ kind }) => kind !== 'withdrawal')];
  const [optionCounts, cut] = [new Map<string, number>(), new Set<string>()];
  const days = (await archive.quotes.closingDays()).filter((day) => day <= lastDay);
  for (const day of days.toReversed()) {
    const closing = (await archive.quotes.closing(day)).filter((quote) => {
      if (quote.kind !== 'option') return true;
      if (!isTwoSided(quote) || cut.has(quote.symbol)) return false;
      optionCounts.set(quote.symbol, 1 + (optionCounts.get(quote.symbol) ?? 0));
      return true;
    });
    found.push(closing);
    for (const [symbol, count] of optionCounts) {
      if (count < MOST_OPTION_QUOTES || cut.has(symbol) || day === days[0]) continue;
      cut.add(symbol);
      report.notes.push(`Options on ${symbol} are read from ${day} on, to bound memory.`);
    }
  }
  const quotes = found.flat().sort(byTime);
  const isLastBeforeClose = (quote: Quote): quote is FutureQuote =>
    quote.kind === 'future' &&
    !isWithdrawn(quote) &&
    isNearClose(quote.time, standardCalendar.closeTime(slotDate(quote.time)));
  const closes = quotes.filter((quote) => isClose(quote) || isLastBeforeClose(quote));
  return { quotes, closes, withdrawals, report: { ...report, accepted: quotes.length } };
}

/** Changes when an archive begins a new day, or gains or loses a settlement or a closing value. */
export async function pastDaysStamp({ quotes }: Archive): Promise<string> {
  const days = await quotes.closingDays();
  const closes = (await quotes.closes()).filter(isClose);
  // A busy day's last quotes may be stored after the next day's first, so its checkpoint counts too.
  const ended = await Promise.all(days.slice(-2, -1).map((day) => quotes.lastCheckpointOf(day)));
  return [days.length, days.at(-1), ...ended, closes.length].join();
}

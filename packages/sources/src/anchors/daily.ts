import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { QuoteReader } from '@vixd/formats';
import { HOUR_MS, MINUTE_MS, type Instant, type Quote } from '@vixd/market';
import { request } from '../http.ts';
import { RetryLater, type Adapter, type Link } from '../source.ts';

/** One thing that is published once a day. */
export interface DailyFile {
  /** Such as `the bill rates`. */
  title: string;
  /** Its events, each dated at its day's close. */
  fetch(link: Link): Promise<Quote[]>;
}

const RETRY_MS = 5 * MINUTE_MS;

/** Asks for a file each hour, but only while the last close's figures are missing from it. */
export function dailyAdapter(filesOf: (link: Link) => DailyFile[], everyMs = HOUR_MS): Adapter {
  const newest = new Map<string, Instant>();

  async function update(link: Link): Promise<void> {
    const { calendar } = link;
    const lastClose = calendar.closeTime(
      calendar.previousTradingDay(calendar.closingDate(link.now())),
    );
    const files = filesOf(link);
    const faults: Error[] = [];
    for (const file of files) {
      const known = newest.get(file.title) ?? -Infinity;
      if (known >= lastClose) continue;
      try {
        const fresh = (await file.fetch(link)).filter(({ time }) => time > known);
        await link.send(fresh.sort((a, b) => a.time - b.time));
        link.signal.throwIfAborted();
        newest.set(file.title, fresh.at(-1)?.time ?? known);
        link.notice(file.title);
      } catch (error) {
        if (error instanceof RetryLater) throw error;
        faults.push(new Error(`Could not fetch ${file.title}. ${(error as Error).message}`));
        link.notice(file.title, faults.at(-1)?.message);
      }
    }
    if (faults.length > 0 && faults.length === files.length) {
      for (const { title } of files) link.notice(title);
      throw new RetryLater(faults[0].message, Math.min(RETRY_MS, everyMs));
    }
  }

  async function follow(link: Link): Promise<never> {
    for (;;) {
      await sleep(everyMs, undefined, { signal: link.signal });
      await update(link);
    }
  }

  return {
    async open(link) {
      await update(link);
      follow(link).catch((error: Error) => link.fail(error));
    },
  };
}

/** Downloads a table, and reads it as a file of that name would be read. */
export async function fetchQuotes(link: Link, url: string, name: string): Promise<Quote[]> {
  const { ok, status, body } = await request(link, url);
  if (!ok) throw new Error(`${new URL(url).host} answered HTTP ${status}.`);
  const { calendar } = link;
  const reader = new QuoteReader({ calendar, now: () => link.now(), dateOrder: 'mdy' });
  const batches: Quote[][] = [];
  for await (const quotes of reader.read({ name, open: () => Readable.from([body]) })) {
    batches.push(quotes);
  }
  return batches.flat();
}

/** The events of the last few days that have any. */
export function lastDays(quotes: Quote[], days: number): Quote[] {
  const times = [...new Set(quotes.map(({ time }) => time))].sort((a, b) => b - a).slice(0, days);
  if (times.length === 0) throw new Error('The file holds no such figures.');
  return quotes.filter(({ time }) => times.includes(time));
}

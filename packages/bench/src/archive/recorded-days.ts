import { ArchiveWriter, RecordKeeper } from '@vixd/archive';
import {
  isMarketQuote,
  isoTime,
  MINUTE_MS,
  newYorkTime,
  standardCalendar as calendar,
  type Instant,
  type IsoDate,
  type Quote,
} from '@vixd/market';
import type { Published } from '@vixd/records';
import { Tape } from '../load/tape.ts';

export const LAST_DAY = '2025-06-10';

/** A small day, which is the harder case: less of a look-up's time is then the day's own. */
const OPTIONS = 1000;
const QUOTED_AT_HOURS = [10, 12, 14, 16];

/** An archive of the trading days up to `LAST_DAY`, which all repeat one simulated market. */
export async function recordDays(root: string, count: number): Promise<void> {
  const opening = new Tape().opening();
  const options = opening.filter(({ kind }) => kind === 'option').slice(0, OPTIONS);
  const ticks = opening.filter((quote) => isMarketQuote(quote) && quote.kind !== 'option');
  const closes = opening.filter((quote) => 'date' in quote);
  const days: IsoDate[] = [LAST_DAY];
  while (days.length < count) days.unshift(calendar.previousTradingDay(days[0]));

  const writer = await ArchiveWriter.open(root);
  const keeper = new RecordKeeper(writer, 0);
  for (const date of days) {
    for (const time of QUOTED_AT_HOURS.map((hour) => newYorkTime(date, hour))) {
      writer.addQuotes([...ticks, ...options].map((quote): Quote => ({ ...quote, time })));
    }
    const close = calendar.closeTime(date);
    writer.addQuotes(closes.map((quote) => ({ ...quote, date, time: close })));
    for (let time = newYorkTime(date, 9, 30); time <= close; time += MINUTE_MS) {
      keeper.take('curve', curveAt(time));
    }
    await writer.flush();
  }
  keeper.drain();
  await writer.close();
}

function curveAt(time: Instant): Published<'curve'> {
  const [asOf, index] = [isoTime(time), 18 + Math.sin(time)];
  const envelope = { seq: time, asOf, publishedAt: asOf, snapshot: '', reasons: [], notes: [] };
  const body = { spot: index, index, meanReversion: 4, points: [] };
  return { ...envelope, ...body, status: 'ok', origin: 'simulated', spotSource: 'index' };
}

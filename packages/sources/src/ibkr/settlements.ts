import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR_MS, newYorkDate } from '@vixd/market';
import type { Listed } from './catalogue.ts';
import type { Connection } from './line.ts';

/**
 * A future's daily bar closes at its last trade, until the settlement takes that place some hours
 * later, and nothing marks the change. So a bar is taken only from the next trading day, and is read
 * again each hour. Rejects when the connection ends.
 */
export async function followSettlements(
  { link, gateway }: Connection,
  futures: Listed[],
): Promise<void> {
  const { calendar, signal } = link;
  const hour = (): number => Math.floor(link.now() / HOUR_MS);
  const read = async ({ name, query }: Listed): Promise<void> => {
    const [answer] = await gateway.ask((id) => ({ type: 'dailyBars', id, contract: query }));
    for (const { date, close } of answer.type === 'bars' ? answer.bars : []) {
      const isFinal = date && calendar.nextTradingDay(date) <= newYorkDate(link.now());
      if (isFinal) link.settle(name, { date, price: close });
    }
  };
  while (futures.length > 0) {
    const readIn = hour();
    const results = await Promise.allSettled(futures.map(read));
    // A weekly that has never traded has no bars, and that is no fault.
    const fault = results.every((result) => result.status === 'rejected')
      ? (results[0].reason as Error)
      : undefined;
    link.notice('settlements', fault && `There are no settlements. ${fault.message}`);
    while (hour() === readIn) await sleep(1000, undefined, { signal });
  }
}

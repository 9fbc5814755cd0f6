import { readFileSync } from 'node:fs';
import { formatEvent, snapshotOf, type Quote } from '@vixd/market';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { readQuoteFiles, readRates, readSettlements } from '../src/files/index.ts';
import type { ReadOptions } from '../src/read-options.ts';

async function read(name: string, options?: ReadOptions) {
  const { batches, reports } = readQuoteFiles([realData(`vendor/${name}`)], options);
  const quotes: Quote[] = [];
  for await (const batch of batches) quotes.push(...batch);
  return { quotes, skipped: reports[0].skipped };
}

/** Vendors' files have no rate. */
const distinct = (quotes: Quote[]) =>
  [...new Set(quotes.filter(({ kind }) => kind !== 'rate').map(formatEvent))].sort();

const dataRows = (name: string) =>
  readFileSync(realData(`vendor/${name}`), 'utf8')
    .split('\n')
    .filter((line) => line.trim()).length - 1;

describe.skipIf(lacksRealData())('real vendor files', () => {
  it('reads from DataShop exactly the quotes of the same day as events', async () => {
    const { quotes, skipped } = await read('cboe-datashop-2021-04-26.csv');
    expect(distinct(quotes)).toEqual(
      distinct(readEvents(realData('quotes/intraday-2021-04-26.jsonl'))),
    );
    expect(skipped).toMatchObject([{ reason: 'other-underlying', count: 5096 }]);
  });

  it('reads from yfinance exactly the quotes of the same close as events', async () => {
    const hints = { asOf: '2023-10-27 16:15', spot: ['21.27'] };
    const { quotes } = await read('yfinance-vix-2023-10-27.csv', hints);
    expect(distinct(quotes)).toEqual(distinct(readEvents(realData('quotes/vix-2023-10-27.jsonl'))));
  });

  it("keeps SPX's weekly root apart from its standard one", async () => {
    const { quotes } = await read('yfinance-spx-2023-10-27.csv', { asOf: '2023-10-27' });
    expect(quotes).toHaveLength(dataRows('yfinance-spx-2023-10-27.csv'));
    expect(new Set(snapshotOf(quotes)?.options.SPX.map(({ root }) => root))).toEqual(
      new Set([undefined, 'SPXW']),
    );
  });

  it('reads a call and a put from each row of the quote table', async () => {
    const name = 'cboe-quote-table-no-title.csv';
    const { quotes } = await read(name, { asOf: '2023-10-18 08:00', spot: ['17.88'] });
    expect(quotes).toHaveLength(2 * dataRows(name) + 1);
    expect(quotes.at(-2)).toMatchObject({
      expiry: '2023-10-25',
      strike: 100,
      right: 'P',
      bid: 81.43,
      ask: 81.97,
    });
  });

  it('reads the end-of-day table month first, with every expiry on a Friday', async () => {
    const snapshot = snapshotOf((await read('eod-vxx-2016-12-01.csv')).quotes);
    expect(snapshot).toMatchObject({
      marketTime: Date.parse('2016-12-01T21:15Z'),
      etps: { VXX: { last: 28.95 } },
    });
    const expiries = [...new Set(snapshot?.options.VXX.map(({ expiry }) => expiry))];
    expect(expiries.map((expiry) => new Date(expiry).getUTCDay())).toEqual(Array(12).fill(5));
  });

  it('reads the older settlement file, to the final settlement', async () => {
    const settlements = await readSettlements(realData('vendor/CFE_F13_VX.csv'));
    expect(settlements.at(0)?.date).toBe('2012-04-23');
    expect(settlements.at(-1)).toMatchObject({
      date: '2013-01-16',
      expiry: '2013-01-16',
      last: 13.69,
    });
  });

  it("reads FRED's rates as fractions", async () => {
    expect((await readRates(realData('history/DTB3.csv'))).at(0)?.last).toBe(0.0527);
  });
});

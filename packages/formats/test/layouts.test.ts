import { describe, expect, it } from 'vitest';
import {
  CHAIN,
  DELAYED_QUOTES,
  EVENT_LINES,
  EVENT_TABLE,
  inOrder,
  INTERVALS,
  market,
  MARKET,
  QUOTE_TABLE,
  read,
  sourceOf,
} from './samples.ts';

const HINTS = { asOf: '2026-03-05 14:20', spot: ['19.4'] };

describe('one market in each layout', () => {
  const untitled = QUOTE_TABLE.split('\n').slice(3).join('\n');
  const mirrored = untitled.replace(/.+/g, (line) => line.split(',').reverse().join());

  it.each([
    ['JSON Lines', EVENT_LINES],
    ['a JSON list', JSON.stringify(MARKET, null, 2)],
    ['indented objects', MARKET.map((event) => JSON.stringify(event, null, 2)).join('\n')],
    ['a table of events', EVENT_TABLE],
    ['DataShop intervals', INTERVALS],
    ["Cboe's quote table", QUOTE_TABLE],
    ["Cboe's delayed quotes", JSON.stringify(DELAYED_QUOTES)],
    [
      'the quote table with an unquoted date',
      QUOTE_TABLE.replace(/"Date.*"/, 'Date: 5 March 2026, 14:20 UTC−5'),
    ],
    [
      'intervals with the date and the time apart',
      INTERVALS.replace('quote_datetime', 'date,time').replaceAll(' 14:20', ',14:20'),
    ],
  ])('is read from %s with no flags', async (_, text) => {
    expect(await read(text)).toMatchObject({ events: MARKET, skipped: [], accepted: 5 });
  });

  it.each([
    ['a yfinance chain', CHAIN],
    ['the quote table without its titles', untitled],
    ['the quote table with its columns reversed', mirrored],
    [
      'the quote table with a side on each name',
      untitled.replace('Bid,Ask', 'Calls Bid,Calls Ask').replace(',Bid,Ask', ',Puts Bid,Puts Ask'),
    ],
  ])('is read from %s, given its time and spot', async (_, text) => {
    expect((await read(text, HINTS)).events).toEqual(MARKET);
  });
});

describe('vendor tables', () => {
  it('leaves out other tickers, and says how to keep them', async () => {
    const text = `${INTERVALS}ACME,2026-03-05 14:20:00,ACME,2026-03-20,70,C,0,1,6,1,7,75,75.2,75.1,2\n`;
    const { events, skipped } = await read(text);
    expect(events).toEqual(MARKET);
    expect(skipped).toMatchObject([{ reason: 'other-underlying', count: 1, lines: [6] }]);
    expect(skipped[0].detail).toContain('--underlying ACME');
    expect((await read(text, { underlying: ['acme'] })).accepted).toBe(7);
  });

  it('dates an end-of-day table at the close, and moves Saturday expiries to Friday', async () => {
    const { events, notes } = await read(
      'underlying,underlying_last, exchange,optionroot,type,expiration,quotedate,strike,last,bid,ask\n' +
        'VXX,31.2,W,VXX140117C00030000,call,01/18/2014,01/03/2014,30,9.9,2.1,2.2\n' +
        'VXX,31.2,W,,put,04/19/2014,01/03/2014,30,0,3.4,3.6\n' +
        'VXX,31.2,W,VXX1140117C00030000,call,01/18/2014,01/03/2014,30,0,0,0.1\n',
    );
    const ts = '2014-01-03T21:15:00.000Z';
    const option = { ts, kind: 'option', symbol: 'VXX', strike: 30 };
    expect(events).toEqual(
      inOrder([
        { ts, kind: 'etp', symbol: 'VXX', last: 31.2 },
        { ...option, expiry: '2014-01-17', right: 'C', bid: 2.1, ask: 2.2 },
        // 2014-04-18 was Good Friday.
        { ...option, expiry: '2014-04-17', right: 'P', bid: 3.4, ask: 3.6 },
        { ...option, expiry: '2014-01-17', right: 'C', ask: 0.1, root: 'VXX1' },
      ]),
    );
    expect(notes.join()).toMatch(/month\/day\/year.*close/);
  });

  it('reads futures and tickers by their symbols', async () => {
    const ts = '2026-01-05T15:00:00.000Z';
    const { events } = await read(
      `time,symbol,bid,ask,last\n${ts},VX/F6,17.1,17.15,\n${ts},^VIX,,,15.2\n${ts},vxx,30,30.1,\n`,
    );
    expect(events).toEqual(
      inOrder([
        { ts, kind: 'future', symbol: 'VX', expiry: '2026-01-21', bid: 17.1, ask: 17.15 },
        { ts, kind: 'index', symbol: 'VIX', last: 15.2 },
        { ts, kind: 'etp', symbol: 'VXX', bid: 30, ask: 30.1 },
      ]),
    );
  });

  it('takes a last trade for no quote', async () => {
    const { events } = await read(CHAIN.replace('0.1,0.0,0.05', '0.1,0.0,0.0'), HINTS);
    expect(events.filter((event) => event.kind === 'option' && 'last' in event)).toEqual([]);
    expect(events.filter((event) => !('ask' in event || 'last' in event))).toHaveLength(1);
  });

  it('gives each bare table its own underlying and expiry, in turn', async () => {
    const hints = { asOf: '2026-01-05 10:46', underlying: ['SPX', 'SPXW'] };
    const { events } = await read(['5000\t21.5\t22\t0\t9.5\n', '5000 30 31 17 18\n'], {
      ...hints,
      expiry: ['2026-01-16', '2026-02-06'],
    });
    const spx = { ts: '2026-01-05T15:46:00.000Z', kind: 'option', symbol: 'SPX', strike: 5000 };
    expect(events).toEqual(
      inOrder([
        { ...spx, expiry: '2026-01-16', right: 'C', bid: 21.5, ask: 22 },
        { ...spx, expiry: '2026-01-16', right: 'P', ask: 9.5 },
        { ...spx, expiry: '2026-02-06', root: 'SPXW', right: 'C', bid: 30, ask: 31 },
        { ...spx, expiry: '2026-02-06', root: 'SPXW', right: 'P', bid: 17, ask: 18 },
      ]),
    );
  });
});

describe("Cboe's downloads", () => {
  it("falls back on the download's time, in UTC, but no later than the close", async () => {
    const at = (timestamp: string) =>
      JSON.stringify({ timestamp, data: { ...DELAYED_QUOTES.data, last_trade_time: null } });
    expect((await read(at('2026-03-05 19:20:00'))).events).toEqual(MARKET);
    expect((await read(at('2026-03-05 23:41:07'))).events).toEqual(
      market('2026-03-05T21:15:00.000Z'),
    );
  });

  it("dates a table saved on Saturday at Friday's close", async () => {
    const { events, notes } = await read(QUOTE_TABLE.replace('March 5', 'March 7'));
    expect(events).toEqual(market('2026-03-06T21:15:00.000Z'));
    expect(notes.join()).toContain('after the close');
  });
});

describe('closes', () => {
  const HEADER = 'Trade Date,Futures,Open,High,Low,Close,Settle,Change,Total Volume\n';

  it('reads the newer settlement layout, where zero is no price', async () => {
    const { events, skipped } = await read(
      `${HEADER}2024-06-13,M (Jun 2024),0,0,0,0,0,0,0\n2024-06-14,M (Jun 2024),1,1,1,13.1,13.125,0,9\n`,
    );
    const ts = '2024-06-14T20:00:00.000Z';
    expect(events).toEqual([
      {
        ts,
        kind: 'settlement',
        symbol: 'VX',
        expiry: '2024-06-18',
        date: '2024-06-14',
        last: 13.125,
      },
    ]);
    expect(skipped).toEqual([]);
  });

  it('reads the older layout, and rescales the days before 26 March 2007', async () => {
    const { events } = await read(
      `Data is furnished without warranty.\n${HEADER}` +
        '03/23/2007,K (May 07),0,0,0,0,137.70,0,0\n03/26/2007,K (May 07),0,0,0,0,13.80,0,0\n',
    );
    expect(events).toMatchObject([
      { date: '2007-03-23', expiry: '2007-05-16', last: 13.77 },
      { date: '2007-03-26', expiry: '2007-05-16', last: 13.8 },
    ]);
  });

  it("tells a weekly from its month's standard contract by the file's name", async () => {
    const text = `${HEADER}2026-01-05,F (Jan 2026),0,0,0,0,16.5,0,0\n`;
    const { events } = await read(sourceOf(text, undefined, 'vx/VX_2026-01-14.csv'));
    expect(events).toMatchObject([{ expiry: '2026-01-14' }]);
  });

  it("reads one day's list of settlements, given the day", async () => {
    const text =
      'Product,Symbol,Expiration Date,Price\nVX,VX/F6,2026-01-21,16.5\nVXM,VXM/F6,2026-01-21,16.5\n';
    const { events } = await read(text, { asOf: '2026-01-05' });
    expect(events).toMatchObject([{ symbol: 'VX', date: '2026-01-05', expiry: '2026-01-21' }]);
  });

  it.each(['observation_date,DTB3', 'DATE,DTB3', 'Date,Rate (%)'])(
    'reads percentages under %s, and passes over holidays',
    async (header) => {
      const { events, skipped } = await read(
        `${header}\n2024-01-12,5.22\n2024-01-15,.\n2024-02-19,\n2024-02-20,0.00\n`,
      );
      expect(events.map(({ last }) => last).sort()).toEqual([0, 0.0522]);
      expect(skipped).toEqual([]);
    },
  );

  it('refuses a rate with no unit', async () => {
    await expect(read('date,rate\n2021-04-26,0.03\n')).rejects.toThrow(/no unit/);
    expect((await read('date,rate\n2021-04-26,0.03%\n')).events).toMatchObject([{ last: 0.0003 }]);
  });
});

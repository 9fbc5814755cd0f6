import { describe, expect, it } from 'vitest';
import { QUOTE_TABLE, read } from './samples.ts';

const HINTS = { asOf: '2026-03-05 14:20', spot: ['19.4'] };
const ts = '2026-03-05T19:20:00.000Z';
const CALL = { ts, kind: 'option', symbol: 'VIX', expiry: '2026-03-18', strike: 20, right: 'C' };

describe('tables that people make for themselves', () => {
  it.each([
    'symbol,exp,K,C/P,bid,ask\nVIX,2026-03-18,20,C,1.5,1.6\n',
    'ask,bid,side,strike,option_expiration,act_symbol\n1.6,1.5,call,20,2026-03-18,VIX\n',
    'ticker,expirDate,strike,cBidPx,cAskPx,pBidPx,pAskPx\nVIX,2026-03-18,20,1.5,1.6,1,2\n',
    'ticker,expiry,strike,bid_call,ask_call,bid_put,ask_put\nVIX,2026-03-18,20,1.5,1.6,1,2\n',
  ])('reads %j', async (table) => {
    expect((await read(table, HINTS)).events).toContainEqual({ ...CALL, bid: 1.5, ask: 1.6 });
  });

  it.each(['Time (UTC)', 'timestamp_utc'])(
    'takes the zone from a column named %s',
    async (name) => {
      const { events, notes } = await read(`${name},symbol,last\n2026-03-05 19:20,VIX,19.4\n`);
      expect(events).toEqual([{ ts, kind: 'index', symbol: 'VIX', last: 19.4 }]);
      expect(notes).toEqual([]);
    },
  );

  it('asks for the expiry of a chain that has only a ticker, and then takes it', async () => {
    const table = 'symbol,strike,right,bid,ask\nVIX,20,C,1.5,1.6\n';
    await expect(read(table, HINTS)).rejects.toThrow('Give --expiry DATE');
    const { events } = await read(table, { ...HINTS, expiry: ['2026-03-18'] });
    expect(events).toContainEqual({ ...CALL, bid: 1.5, ask: 1.6 });
  });

  it('names the column that a chain lacks', async () => {
    const table = 'symbol,expiry,strike,bid,ask\nVIX,2026-03-18,20,1.5,1.6\n';
    await expect(read(table, HINTS)).rejects.toThrow('options need a column named right');
  });

  it('says when one --expiry has served several files', async () => {
    const hints = { ...HINTS, underlying: ['VIX'], expiry: ['2026-03-18'] };
    const { notes } = await read(['20 1.5 1.6 1 2\n', '20 2.5 2.6 2 3\n'], hints);
    expect(notes.join()).toContain('--expiry 2026-03-18 is used for 2 files');
  });

  it("reads an undated board's last prices, and not the settlements beside them", async () => {
    const table = 'Symbol,Expiration,Last,Settlement\nVX/H6,2026-03-18,20.1,19\nVIX,,19.4,\n';
    await expect(read(table)).rejects.toThrow('--as-of');
    expect((await read(table, HINTS)).events).toEqual([
      { ts, kind: 'future', symbol: 'VX', expiry: '2026-03-18', last: 20.1 },
      { ts, kind: 'index', symbol: 'VIX', last: 19.4 },
    ]);
  });

  it("keeps another market's settlements out of VX", async () => {
    const { events, skipped } = await read(
      'Trade Date,Symbol,Expiry,Settle\n2026-03-05,IBHY,2026-04-01,150\n' +
        '2026-03-05,VX,2026-03-18,20\n2026-03-05,VX/J6,2026-04-15,21\n',
    );
    expect(events.map(({ last }) => last)).toEqual([20, 21]);
    expect(skipped).toMatchObject([{ reason: 'other-underlying', lines: [2] }]);
  });

  it('skips a future whose symbol and expiry disagree', async () => {
    const table = 'symbol,expiry,bid,ask\nVXH6,2026-04-15,20.1,20.2\n';
    await expect(read(table, HINTS)).rejects.toThrow("not the one in the row's symbol");
  });

  it("refuses two of Cboe's quote tables in one file, rather than give both one time", async () => {
    const joined = QUOTE_TABLE + QUOTE_TABLE.replace('March 5', 'March 6');
    await expect(read(joined)).rejects.toThrow('line 9: a second table starts');
  });
});

describe('JSON that is not quite events', () => {
  it('asks for the time of events with no ts, and then takes it', async () => {
    const line = '{"kind":"index","symbol":"VIX","last":19.4}\n';
    await expect(read(line)).rejects.toThrow('Give --as-of');
    const { events } = await read(line, HINTS);
    expect(events).toEqual([{ ts, kind: 'index', symbol: 'VIX', last: 19.4 }]);
  });

  it('reads other records as the rows of a table', async () => {
    const records = '[{"contractSymbol":"VIX260318C00020000","bid":1.5,"ask":1.6}]';
    expect((await read(records, HINTS)).events).toContainEqual({ ...CALL, bid: 1.5, ask: 1.6 });
  });
});

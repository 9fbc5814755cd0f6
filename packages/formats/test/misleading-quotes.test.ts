// Tables whose plain reading would give a wrong quote. Every figure is made up.
import { expect, it } from 'vitest';
import { read } from './samples.ts';

const SPOT = { spot: ['19.4'] };
const NOON = '2026-03-05T19:20:00.000Z';
const FUTURE = { kind: 'future', symbol: 'VX', expiry: '2026-03-18' };
const CALL = { kind: 'option', symbol: 'VIX', strike: 20, bid: 1.5, ts: NOON };
const OPTION = { symbol: 'VIX260318C00020000', bid: 1.5, ask: 1.6 };

it.each<[string, string, object, object?]>([
  [
    'a future named for the index',
    'date,symbol,secType,expiry,last\n2026-03-05,VIX,FUT,20260318,20',
    FUTURE,
  ],
  ['a future by its month', 'date,symbol,Contract Month,last\n2026-03-05,VX,Mar 26,20', FUTURE],
  ['a column of zones', 'time,tz,symbol,bid,ask\n2026-03-05 19:20,UTC,VXH6,20,21', { ts: NOON }],
  [
    "a zone in the column's name",
    'Time (CT),symbol,bid,ask\n2026-03-05 13:20,VXH6,20,21',
    { ts: NOON },
  ],
  [
    "the index's future",
    'date,symbol,last\n2026-03-05,ESH6,5000',
    { symbol: 'ES', expiry: '2026-03-20' },
  ],
  [
    "the index's fund",
    'date,symbol,bid_exchange,bid,ask\n2026-03-05,SPY,P,500,501',
    { kind: 'etp', symbol: 'SPY' },
  ],
  [
    'closes with --underlying',
    'Date,Close/Last\n03/13/2026,$19.40',
    { symbol: 'VXX', last: 19.4 },
    { underlying: ['VXX'] },
  ],
  [
    "Tradier's times, of which trade_date is the last trade's",
    JSON.stringify([
      { ...OPTION, trade_date: 1772000000000, bid_date: 0, ask_date: Date.parse(NOON) },
    ]),
    CALL,
    SPOT,
  ],
  [
    'a quote with a list of its own',
    JSON.stringify(
      {
        underlyingPrice: 19.4,
        map: {
          '20.0': [{ ...OPTION, quoteTime: NOON, delivers: [{ symbol: 'VIX', units: 100 }] }],
        },
      },
      null,
      1,
    ),
    CALL,
  ],
  [
    'quotes keyed by their symbols',
    JSON.stringify(
      { snapshots: { [OPTION.symbol]: { quote: { bid: 1.5, ask: 1.6, time: NOON } } } },
      null,
      1,
    ),
    CALL,
    SPOT,
  ],
])('reads %s', async (_, text, event, options) => {
  expect((await read(text, options)).events).toContainEqual(expect.objectContaining(event));
});

it.each([
  ['date,symbol,Lieferung,last\n2026-03-05,VIX,2026-03-18,20.1', /"Lieferung".*--mapping/],
  ['date,symbol,secType,last\n2026-03-05,VIX,FUT,20.1', /expiry/],
  ['date,symbol,description,bid,ask\n2026-03-05,VXX,Mar 20 26 $20 Call,1.5,1.6', /"description"/],
  ['date,symbol,expiry,strike,right,bid,ask\n2026-03-05,VIX,2026-03-18,20,C,85%,88%', /percentage/],
  [
    'date,ticker,exdate,cp_flag,strike_price,best_bid,best_offer,ss_flag\n2026-03-05,VXX,2026-03-20,C,20000,1,2,1',
    /adjusted/,
  ],
])('refuses %j', async (text, reason) => {
  await expect(read(text, SPOT)).rejects.toThrow(reason);
});

it.each([
  ['', '2026-03-18,', 'SPXW', '2026-03-18'],
  ['', '2026-03-20,', undefined, '2026-03-20'],
  ['am_settlement', '2026-03-20,0', 'SPXW', '2026-03-20'],
  ['am_settlement', '2026-03-20,1', undefined, '2026-03-20'],
  ['tradingClass', '2026-03-20,SPXW', 'SPXW', '2026-03-20'],
  ['tradingClass', '2026-03-19,SPX', undefined, '2026-03-20'],
])("tells SPX's root from %j and %j", async (column, cells, root, expiry) => {
  const text = `date,symbol,strike,right,bid,ask,expiry,${column}\n2026-03-05,SPX,5000,C,85,88,${cells}\n`;
  const [event] = (await read(text)).events;
  expect([event.root, event.expiry]).toEqual([root, expiry]);
});

it("drops a weekly's settlement that repeats a monthly's, and keeps one of its own", async () => {
  const { events } = await read(
    'Product,Symbol,Expiration Date,Price\nVX,VX10/H6,2026-03-11,20.1\nVX,VX/H6,2026-03-18,20.1\nVX,VX12/H6,2026-03-25,20.4\n',
    { asOf: '2026-03-05' },
  );
  expect(events.map(({ expiry }) => expiry).sort()).toEqual(['2026-03-18', '2026-03-25']);
});

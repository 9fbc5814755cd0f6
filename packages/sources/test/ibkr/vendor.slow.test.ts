import { describe, expect, it, onTestFinished } from 'vitest';
import { encodeRequest, FrameReader, type Request } from '../../src/ibkr/wire.ts';
import { occSymbol } from '../exchange-symbols.ts';
import { StandInMarket } from '../kit/index.ts';
import { lacksVendorClients, runPython } from '../vendor-clients.ts';
import { ACCOUNTS, IbkrStandIn } from './stand-in.ts';

describe.skipIf(lacksVendorClients())('ib_async', () => {
  it("reads the simulated market from the stand-in, and asks for it in vixd's words", async () => {
    const market = new StandInMarket();
    const standIn = await IbkrStandIn.start(market);
    onTestFinished(() => standIn.close());
    const all = (kind, symbol, expiry?) =>
      market.quotes.filter(
        (one) => one.kind === kind && one.symbol === symbol && one.expiry === expiry,
      );
    const [[index], [share], [future]] = [
      all('index', 'VIX'),
      all('etp', 'VXX'),
      all('future', 'VX', '2026-03-18'),
    ];
    const options = all('option', 'VIX', '2026-03-18');
    standIn.access = ({ kind }) => (kind === 'etp' ? 'delayed' : 'live');
    standIn.hold(ACCOUNTS[0], future, -10);

    expect(options.length).toBeGreaterThan(50);
    expect(await runPython(new URL('client.py', import.meta.url), String(standIn.port))).toEqual({
      index: [1, index.last],
      share: [3, share.bid, share.ask],
      future: ['20260318', '1000', 1, future.bid, future.ask],
      firstDates: expect.objectContaining({ VIX: '20260317', VIXW: '20260310' }),
      options: Object.fromEntries(
        options.map((one) => [occSymbol(one), [1, one.bid ?? -1, one.ask]]),
      ),
      bar: ['2026-03-04', market.settlements.find(({ expiry }) => expiry === future.expiry).last],
      positions: [[ACCOUNTS[0], 'VXH6', -10]],
      time: market.now() / 1000,
      errors: [200, 2103, 2104, 10167],
    });

    const last = (code: string) => standIn.requests.findLast((fields) => fields[0] === code);
    const search = standIn.requests.find((fields) => fields.includes('OPT'));
    const chain = {
      symbol: 'VIX',
      secType: 'OPT',
      exchange: 'SMART',
      lastTradeDate: '20260317',
      tradingClass: 'VIX',
    };
    const [expiries, line, cancel, bars] = ['78', '1', '2', '20'].map(last);
    const pairs: [string[], Request][] = [
      [last('71'), { type: 'start', clientId: 7 }],
      [last('49'), { type: 'time' }],
      [last('61'), { type: 'positions' }],
      [last('59'), { type: 'dataType', dataType: 4 }],
      [search, { type: 'contracts', id: +search[2], contract: chain }],
      [
        expiries,
        { type: 'expiries', id: +expiries[1], symbol: 'VIX', secType: 'IND', conId: +expiries[5] },
      ],
      [line, { type: 'subscribe', id: +line[2], contract: { conId: +line[3], exchange: 'SMART' } }],
      [cancel, { type: 'cancel', id: +cancel[2] }],
      [bars, { type: 'dailyBars', id: +bars[1], contract: { conId: +bars[2], exchange: 'CFE' } }],
    ];
    for (const [theirs, ours] of pairs) {
      expect([...new FrameReader().push(encodeRequest(ours))]).toEqual([theirs]);
    }
  });
});

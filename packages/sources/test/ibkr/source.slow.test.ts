import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR_MS, isMarketQuote, isWithdrawn, MINUTE_MS, standardCalendar } from '@vixd/market';
import { createLogger } from '@vixd/service';
import { eventually, freePort } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { gatewaySettings } from '../../src/ibkr/gateway.ts';
import { ibkr } from '../../src/ibkr/index.ts';
import { IbkrPositions } from '../../src/ibkr/positions.ts';
import { occSymbol } from '../exchange-symbols.ts';
import { MID_SESSION, pricesOf, runSource, StandInMarket } from '../kit/index.ts';
import { ACCOUNTS, IbkrStandIn } from './stand-in.ts';

/** Subscribe, cancel, find contracts, bars, time, kind of data, positions, start and find expiries. */
const READING_ONLY = ['1', '2', '9', '20', '49', '59', '61', '71', '78'];

const isVix = ({ symbol }) => symbol === 'VIX' || symbol === 'VX';
const isFuture = ({ kind, symbol }) => kind === 'future' && symbol === 'VX';
const isOption = ({ kind }) => kind === 'option';

async function serve(market = new StandInMarket()) {
  const standIn = await IbkrStandIn.start(market);
  onTestFinished(async () => {
    await standIn.close();
    expect(standIn.requests.filter(([code]) => !READING_ONLY.includes(code))).toEqual([]);
  });
  return standIn;
}

async function start({ market = new StandInMarket(), env = {}, gateway = {} } = {}) {
  const standIn = Object.assign(await serve(market), gateway);
  const all = { ...standIn.env, VIXD_FEED_SYMBOLS: 'VIX,VX', ...env };
  const run = runSource(ibkr, all, { now: market.now });
  const notices = (part: string) =>
    eventually(`a notice of ${part}`, () => run.state().notices.join().includes(part));
  return { market, standIn, notices, ...run };
}

describe('the Interactive Brokers source', () => {
  it('quotes every option within its lines, and never sends one side for both', async () => {
    const { market, standIn, sent, catchesUp, notices } = await start();
    await catchesUp(market, isVix);
    await notices('quoted in turn');
    expect(standIn.mostLinesUsed).toBeLessThanOrEqual(90);
    const prices = pricesOf(market.quotes);
    const seen = sent.filter(isMarketQuote).flatMap((quote) => Object.entries(pricesOf([quote])));
    expect(seen.filter(([id, quote]) => prices[id] !== quote)).toEqual([]);
  });

  it('leaves out options deep in the money, and takes away one that gets there', async () => {
    const { market, sent, catchesUp } = await start({
      env: { VIXD_IBKR_STRIKES_IN_THE_MONEY: '2' },
    });
    const isMarch = (quote) => isOption(quote) && isVix(quote) && quote.expiry === '2026-03-18';
    const needed = () => {
      const { bid, ask } = market.quotes.find(
        (one) => isFuture(one) && one.expiry === '2026-03-18',
      );
      const strikes = [...new Set(market.quotes.filter(isMarch).map(({ strike }) => strike))];
      const above = strikes.findIndex((strike) => strike >= (bid + ask) / 2);
      return ({ right, strike }) =>
        right === 'C' ? strike >= strikes[above - 2] : strike <= strikes[above + 1];
    };
    const holdsNeeded = () =>
      expect
        .poll(() => pricesOf(sent, isMarch), { timeout: 90_000 })
        .toEqual(pricesOf(market.quotes.filter(isMarch).filter(needed())));
    await holdsNeeded();
    const count = () =>
      market.quotes
        .filter(isMarch)
        .filter(needed())
        .filter(({ right }) => right === 'C').length;
    for (const before = count(); count() === before;) market.advance(5 * MINUTE_MS);
    await catchesUp(market, isFuture);
    await holdsNeeded();
  });

  it("replaces an expiry's last turn all at once", async () => {
    const env = { VIXD_IBKR_LINES: '16' };
    const { market, sent, catchesUp, batches } = await start({ env });
    await catchesUp(market, isVix);
    const isMarch = (quote) => isOption(quote) && isVix(quote) && quote.expiry === '2026-03-18';
    const { length: listed } = market.quotes.filter(isMarch);
    const [quotesBefore, before] = [sent.length, batches.length];
    await eventually(
      'two more turns',
      () => sent.slice(quotesBefore).filter(isMarch).length >= 2 * listed,
    );
    const counts = batches.slice(before).map((batch) => batch.filter(isMarch).length);
    expect([...new Set(counts.filter(Boolean))]).toEqual([listed]);
  });

  it('makes do with the lines that are left', async () => {
    const { market, catchesUp, notices } = await start({ gateway: { maxLines: 16 } });
    await catchesUp(market, isVix);
    await notices('ran out of market data lines');
  });

  it('labels delayed quotes, and dates them by the delay', async () => {
    const { market, sent, catchesUp } = await start({ gateway: { access: () => 'delayed' } });
    await catchesUp(market, isVix);
    const stamps = sent
      .filter(isMarketQuote)
      .map(({ time, delaySeconds }) => `${time} ${delaySeconds}`);
    expect([...new Set(stamps)]).toEqual([`${MID_SESSION - 15 * MINUTE_MS} 900`]);
  });

  it('holds back delayed options beside live futures', async () => {
    const access = (quote) => (isOption(quote) ? 'delayed' : 'live');
    const { sent, notices } = await start({ gateway: { access } });
    await notices('The delayed quotes of VIX options are held back');
    expect(sent.filter(isOption)).toEqual([]);
  });

  it('uses no frozen quote while the market is open', async () => {
    const access = (quote) => (isOption(quote) ? 'frozen' : 'live');
    const { market, sent, notices, catchesUp } = await start({ gateway: { access } });
    await notices('VIX options are frozen, and are not used');
    market.advance(MINUTE_MS);
    await catchesUp(market, isFuture);
    expect(sent.filter(isOption)).toEqual([]);
  });

  it.each([
    ['frozen', (id) => [58, 1, id, 2]],
    ['delayed', (id) => [58, 1, id, 3]],
    ['mute', (id) => [4, 2, id, 354, 'Requested market data is not subscribed.', '']],
  ])('takes away a live quote whose stream turns %s', async (access, frameOf) => {
    const { market, standIn, sent, catchesUp } = await start({ env: { VIXD_FEED_SYMBOLS: 'VX' } });
    await catchesUp(market, isFuture);
    standIn.access = () => access;
    standIn.tellLines(frameOf);
    market.advance(MINUTE_MS);
    await expect.poll(() => pricesOf(sent), { timeout: 60_000 }).toEqual({});
  });

  it('dates frozen quotes at the close', async () => {
    const market = new StandInMarket({ start: Date.parse('2026-03-07T16:00:00Z') });
    const { sent, notices, catchesUp } = await start({
      market,
      gateway: { access: () => 'frozen' },
    });
    await catchesUp(market, isVix);
    await notices('dated at the last close');
    const times = sent
      .filter(isMarketQuote)
      .map(({ kind, time }) => `${kind} ${new Date(time).toJSON()}`);
    expect([...new Set(times)].sort()).toEqual([
      'future 2026-03-06T22:00:00.000Z',
      'index 2026-03-06T21:15:00.000Z',
      'option 2026-03-06T21:15:00.000Z',
    ]);
  });

  it('names a missing subscription, and goes on with the rest', async () => {
    const access = (quote) => (isFuture(quote) ? 'live' : 'none');
    const { market, notices, catchesUp } = await start({ gateway: { access } });
    await notices('Of VIX options, the gateway says: Requested market data is not subscribed.');
    await catchesUp(market, isFuture);
  });

  it('takes away an option that no longer answers', async () => {
    const { market, standIn, sent, catchesUp } = await start();
    await catchesUp(market, isVix);
    const mute = occSymbol(market.quotes.find(isOption));
    standIn.access = (quote) => (isOption(quote) && occSymbol(quote) === mute ? 'mute' : 'live');
    expect(
      occSymbol(await eventually('a withdrawal', () => sent.filter(isOption).find(isWithdrawn))),
    ).toBe(mute);
  });

  it("takes a day's bar for its settlement only on the next day", async () => {
    const { market, standIn, sent } = await start({ env: { VIXD_FEED_SYMBOLS: 'VX' } });
    const settled = () => sent.filter(({ kind }) => kind === 'settlement');
    const asked = () => standIn.requests.filter(([code]) => code === '20').length;
    const expected = market.settlements.filter(({ expiry }) => expiry > '2026-03-05').filter(isVix);
    await expect.poll(settled, { timeout: 60_000 }).toEqual(expected);
    market.advance(6 * HOUR_MS);
    await eventually('the bars of the evening', () => asked() >= 2 * expected.length);
    market.advance(8 * HOUR_MS);
    await expect
      .poll(settled, { timeout: 60_000 })
      .toEqual([...expected, ...market.settlements.filter(isVix)]);
  });

  it.each([
    [1101, 'Connectivity has been restored - data lost.'],
    [2110, 'Connectivity between Trader Workstation and server is broken.'],
    [2103, 'Market data farm connection is broken:usfuture'],
    [100, 'Max rate of messages per second has been exceeded'],
    [326, 'Unable to connect as the client id is already in use.'],
  ])('starts again after error %i', async (code, text) => {
    const { market, standIn, catchesUp, logLines } = await start({
      env: { VIXD_FEED_SYMBOLS: 'VX' },
    });
    await catchesUp(market, isFuture);
    standIn.tell(code, text);
    await eventually('a second login', () => standIn.logins === 2);
    expect(logLines.join()).toContain(text);
    market.advance(MINUTE_MS);
    await catchesUp(market, isFuture);
    const ids = standIn.requests.flatMap(([request, , id]) => (request === '71' ? id : []));
    expect(new Set(ids).size).toBe(code === 326 ? 2 : 1);
  });

  it('asks for no quote while a farm is away', async () => {
    const { market, standIn, sent, catchesUp } = await start();
    const asked = () => standIn.requests.filter(([code]) => code === '1').length;
    await eventually('the first option', () => sent.some(isOption));
    standIn.tell(2103, 'Market data farm connection is broken:usopt');
    const pings = () => standIn.requests.filter(([code]) => code === '49').length;
    await sleep(500);
    const [askedBefore, pingsBefore] = [asked(), pings()];
    await eventually('a later request', () => pings() > pingsBefore);
    expect(asked()).toBe(askedBefore);
    standIn.tell(2104, 'Market data farm connection is OK:usopt');
    await catchesUp(market, isVix);
  });

  it('says what to do about too few lines', async () => {
    const { reaches } = await start({ env: { VIXD_IBKR_LINES: '5' } });
    expect((await reaches('refused')).reason).toContain('VIXD_IBKR_LINES is 5');
  });
});

describe('positions from the gateway', () => {
  const market = new StandInMarket();
  const march = (kind) =>
    market.quotes.find((one) => isVix(one) && one.kind === kind && one.expiry === '2026-03-18');
  const share = {
    type: 'STK',
    symbol: 'AAPL',
    local: 'AAPL',
    class: 'NMS',
    date: '',
    strike: 0,
    right: '',
    multiplier: '',
  };

  async function open(name: string, port: number) {
    const log = createLogger({ level: 'silent', format: 'json', now: Date.now });
    const context = {
      log,
      now: market.now,
      calendar: standardCalendar,
      timing: { firstRetryMs: 20, longestRetryMs: 100 },
    };
    const settings = gatewaySettings.parse({ ibkrGateway: `127.0.0.1:${port}` });
    const positions = await IbkrPositions.open(name, settings, context);
    onTestFinished(() => positions.stop());
    return positions;
  }

  it('are a book for each account, and say when they may be old', async () => {
    const standIn = await serve(market);
    standIn.hold(ACCOUNTS[0], march('future'), -10);
    standIn.hold(ACCOUNTS[0], share, 3.5);
    standIn.hold(ACCOUNTS[1], march('option'), 50);
    const positions = await open('ibkr', standIn.port);
    const { rows, rejected } = await positions.read();
    expect([rejected, rows.filter(({ doubt }) => doubt), positions.fault]).toEqual([
      [],
      [],
      undefined,
    ]);
    expect(rows).toMatchObject([
      { book: ACCOUNTS[0], symbol: 'VXH6', quantity: -10 },
      { book: ACCOUNTS[0], symbol: 'AAPL', quantity: 3.5, isForeign: true },
      { book: ACCOUNTS[1], symbol: occSymbol(march('option')), quantity: 50 },
    ]);

    const withOwn = await positions.read({ products: ['AAPL'] });
    expect(withOwn.rows.filter(({ isForeign }) => isForeign)).toEqual([]);

    standIn.greeting = [2110, 'Connectivity between Trader Workstation and server is broken.'];
    standIn.expireSession();
    await eventually('a fault', () => positions.fault?.includes('server is broken'));
    standIn.hold(ACCOUNTS[0], march('future'), 0);
    expect((await positions.read()).rows).toHaveLength(3);
    standIn.greeting = undefined;
    await eventually('the fault to clear', () => !positions.fault);
    expect((await positions.read()).rows).toHaveLength(2);
  });

  it("name the S&P 500's contracts by their own symbols", async () => {
    const standIn = await serve(market);
    const call = { kind: 'option', symbol: 'SPX', expiry: '2026-03-20', strike: 6000, right: 'C' };
    standIn.hold(ACCOUNTS[0], { kind: 'future', symbol: 'ES', expiry: '2026-03-20' }, 2);
    standIn.hold(ACCOUNTS[0], { ...call, root: 'SPXW' }, -1);
    const { rows, rejected } = await (await open('ibkr', standIn.port)).read();
    expect(rejected).toEqual([]);
    expect(
      rows.map(({ symbol, quantity, doubt, isForeign }) => [symbol, quantity, doubt ?? isForeign]),
    ).toEqual([
      ['ESH6', 2, undefined],
      ['SPXW:2026-03-20:6000C', -1, undefined],
    ]);
  });

  it('can be of one account, which may be flat', async () => {
    const standIn = await serve(market);
    standIn.hold(ACCOUNTS[0], march('future'), -10);
    const positions = await open(`ibkr:${ACCOUNTS[1].toLowerCase()}`, standIn.port);
    expect((await positions.read()).rows).toEqual([]);
    await expect(open('ibkr:U999', standIn.port)).rejects.toThrow('no account U999');
  });

  it('are never taken for flat because the gateway is down', async () => {
    await expect(open('ibkr', await freePort())).rejects.toThrow('cannot be reached');
  });
});

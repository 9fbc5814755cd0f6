import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { alertsSchema, markStale, POSITIONS_KEY, recordKey, riskSchema } from '@vixd/records';
import { eventually, lacksCommand, startRedis } from '@vixd/testing';
import { createRedisCommandExecutor, RedisServerState, Resp2Server } from 'js-redis-server/core';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import {
  deskOn,
  productQuotes,
  spxQuotes,
  TUESDAY,
  vixQuotes,
} from '../../../packages/portfolio/test/flat-markets.ts';
import { simulatedRecords } from '../../../packages/portfolio/test/markets.ts';
import { AlertLedger, STREAM_LENGTH } from '../src/alerts/ledger.ts';
import { aprilAt, Desk } from './desk.ts';

const ONE_FUTURE = 'symbol,quantity\nVXJ6,1\n';
const LOSS_LIMIT = { limits: [{ name: 'Loss', figure: 'profit', min: -1500 }] };
const states = (alerts) => alerts.map(({ state }) => state);
const [simulated] = simulatedRecords();

describe.skipIf(lacksCommand('redis-server'))('the risk service', () => {
  let server, desk;

  beforeEach(async () => {
    server = await startRedis();
    desk = new Desk(server.url);
    desk.configure(LOSS_LIMIT);
  });

  afterEach(async () => {
    await desk.stop();
    await server.stop();
  });

  /** One future, first seen at 18 and now at 16, which breaches the limit. */
  async function fallIntoBreach() {
    await desk.publish(aprilAt(18));
    await desk.record('risk:main');
    await desk.publish(aprilAt(16, '2026-03-05T16:00Z'));
    return desk.alerts(1);
  }

  it("measures a book's model range on a thread of its own", async () => {
    await desk.start({
      positions: desk.write('book.csv', 'symbol,quantity\nVIX:2026-04-15:20C:up-out:40,10\n'),
    });
    await desk.publish(simulated);
    const { value, modelRange } = await desk.record('risk:main', (risk) => risk.modelRange);
    expect(modelRange.parameter).toBe('fit.meanReversion');
    expect([modelRange.low < value, value < modelRange.high]).toEqual([true, true]);
  });

  it('prices no position from a simulated record once the curve is real', async () => {
    const made = Object.entries(simulated).map(([name, one]) => [
      name,
      { ...one, origin: 'simulated' },
    ]);
    await desk.start({ positions: desk.write('book.csv', `${ONE_FUTURE}VXX,100\n`) });
    await desk.publish(Object.fromEntries(made));
    await desk.record('risk:main', (risk) => risk.origin === 'simulated' && risk.unpriced === 0);

    await desk.publish({ curve: aprilAt(18, '2026-03-05T16:01Z').curve });
    const risk = await desk.record('risk:main', ({ origin }) => origin === 'live');
    expect(risk.positions.map(({ price }) => price)).toEqual([18, null]);
  });

  it("gives the S&P 500 and the products' options the figures that the commands give", async () => {
    const held = { 'SPXW:2026-03-06:5100C': 3, ESH6: -2, SPY: 100, 'UVXY:2026-03-06:40C': 10 };
    const once = await deskOn([
      ...vixQuotes(TUESDAY),
      ...spxQuotes(TUESDAY, [['SPXW', '2026-03-06']]),
      ...productQuotes(TUESDAY, 'UVXY', '2026-03-06', { spot: 40, vol: 1.05 }),
      { kind: 'future', symbol: 'ES', time: TUESDAY, expiry: '2026-03-20', last: 5015 },
    ]);
    const rows = Object.entries(held).map((row) => row.join());
    await desk.start({
      positions: desk.write('book.csv', `symbol,quantity\n${rows.join('\n')}\n`),
    });
    await desk.publish(once.records);
    const risk = await desk.record(
      'risk:main',
      (one) => one.valueAtRisk && one.positions[1].price === 5015 && one.unpriced === 0,
    );
    const { equity, valueAtRisk, scenarios, netDelta, thetaToClose } = JSON.parse(
      JSON.stringify(once(held)),
    );
    expect(risk).toMatchObject({ equity, valueAtRisk, scenarios, netDelta, thetaToClose });
  });

  it('follows each new market, and takes on its staleness and origin', async () => {
    await desk.start({ positions: desk.write('book.csv', ONE_FUTURE) });
    await desk.publish(aprilAt(18));
    expect(await desk.record('risk:main')).toMatchObject({
      status: 'ok',
      value: 18_000,
      origin: 'live',
    });

    const { curve } = aprilAt(19, '2026-03-05T15:01Z');
    await desk.publish({ curve: { ...markStale(curve, 'The feed is silent.'), origin: 'replay' } });
    expect(await desk.record('risk:main', (risk) => risk.value === 19_000)).toMatchObject({
      ...{ status: 'stale', reasons: ['The feed is silent.'], origin: 'replay' },
      ...{ snapshot: curve.snapshot, asOf: curve.asOf },
    });
  });

  it('reloads its file, keeps the last good one, and deletes a closed book', async () => {
    const positions = desk.write('book.csv', 'symbol,quantity,book\nVXJ6,1,a\nVXJ6,2,b\n');
    await desk.start({ positions });
    await desk.publish(aprilAt(18));
    expect(await desk.record('risk:total')).toMatchObject({ netDelta: 3000, books: ['a', 'b'] });

    desk.write('book.csv', 'symbol,quantity,book\nVXJ6,5,a\nVXJ6,some,a\n');
    const changed = await desk.record('risk:a', (risk) => risk.netDelta === 5000);
    expect(changed.reasons).toEqual([expect.stringMatching(/line 3/)]);
    await eventually(
      'the deletions',
      async () => !(await desk.read('risk:b')) && !(await desk.read('risk:total')),
    );

    rmSync(positions);
    const kept = await desk.record('risk:a', (risk) =>
      /last that could be read/.test(risk.reasons),
    );
    expect(kept).toMatchObject({ netDelta: 5000, status: 'degraded' });
  });

  it("adds up its files, and keeps a deleted row's profit for the day, across a restart", async () => {
    const header = 'symbol,quantity,book\n';
    const positions = ['a', 'b'].map((book) =>
      desk.write(`${book}.csv`, `${header}VXJ6,2,${book}\n`),
    );
    const first = await desk.start({ positions: positions.join() });
    await desk.publish(aprilAt(18));
    await desk.record('risk:total', (risk) => risk.netDelta === 4000);
    await desk.publish(aprilAt(16, '2026-03-05T16:00Z'));
    await desk.record('risk:total', (risk) => risk.profit?.total === -8000);
    desk.write('b.csv', header);
    await desk.record('risk:total', (risk) => risk.netDelta === 2000);
    await first.stop();

    await desk.publish(aprilAt(19, '2026-03-05T17:00Z'));
    await desk.start({ positions });
    const total = await desk.record('risk:total', (risk) => risk.value === 38_000);
    expect(total.profit).toMatchObject({ total: 2000 - 4000, fromClose: false });
    expect(await desk.read('risk:b')).toMatchObject({
      closed: [{ quantity: 2, start: 18, price: 16, profit: -4000 }],
      limits: [{ value: -4000, breached: true }],
    });
    await desk.publish(aprilAt(19, '2026-03-06T15:00Z'));
    await eventually('the next day to drop it', async () => !(await desk.read('risk:b')));
  });

  it('takes positions through Redis, bad ones included, and puts them back if it is emptied', async () => {
    await desk.start();
    await desk.publish(aprilAt(18));
    const rows = [{ symbol: 'VXJ6', quantity: 2, price: 17 }, { symbol: 'VXX' }];
    await desk.redis.hset(POSITIONS_KEY, 'posted', JSON.stringify(rows), 'broken', '{');
    expect(await desk.record('risk:posted')).toMatchObject({
      profit: { total: 2000 },
      unpriced: 1,
    });
    expect((await desk.record('risk:broken')).reasons[0]).toMatch(/not a JSON array/);

    await desk.redis.flushall();
    expect((await desk.record('risk:posted')).netDelta).toBe(2000);
    await desk.redis.del(POSITIONS_KEY);
    await eventually('the book to close', async () => !(await desk.read('risk:posted')));
  });

  it('makes one alert for a breach and one for its clearing', async () => {
    await desk.start({ positions: desk.write('book.csv', ONE_FUTURE) });
    await fallIntoBreach();
    const record = alertsSchema.parse(
      await desk.record('alerts', (one) => one.active.length === 1),
    );
    expect(record.active[0].message).toBe('main: profit is -2,000, below -1,500 (limit "Loss").');

    for (const price of [15, 16.51, 16.4, 17]) {
      await desk.publish(aprilAt(price, '2026-03-05T17:00Z'));
      await desk.record('risk:main', (risk) => risk.positions[0].price === price);
    }
    const cleared = await desk.record('alerts', (one) => one.active.length === 0);
    expect(states(cleared.recent)).toEqual(['cleared', 'breached']);
    expect(await desk.stream()).toMatchObject([{ value: -2000 }, { value: -1000 }]);
  });

  it.each([
    ['is killed', async (start, first) => (await first.stop('SIGKILL'), start())],
    ['finds Redis restarted and empty', () => server.restart()],
  ])('keeps its alerts and its baseline when it %s', async (_, disturb) => {
    const start = () => desk.spawn(desk.write('book.csv', ONE_FUTURE));
    const first = start();
    const [breach] = await fallIntoBreach();
    await disturb(start, first);

    await desk.publish(aprilAt(15, '2026-03-05T17:00Z'));
    const risk = await desk.record('risk:main', (one) => one.value === 15_000);
    expect(risk.profit.total).toBe(-3000);
    await desk.publish(aprilAt(18, '2026-03-05T18:00Z'));
    expect(await desk.alerts(2)).toEqual([breach, expect.objectContaining({ state: 'cleared' })]);
  });

  it('does not clear a breach while its positions lack prices for a moment', async () => {
    await desk.start({ positions: desk.write('book.csv', ONE_FUTURE) });
    await fallIntoBreach();
    const { curve } = aprilAt(16, '2026-03-05T16:00Z');
    await desk.publish({ curve: { ...curve, points: [], status: 'unavailable' } });
    await desk.record('risk:main', (risk) => risk.unpriced === 1);
    await desk.publish(aprilAt(19, '2026-03-05T17:00Z'));
    expect((await desk.alerts(2))[1]).toMatchObject({ state: 'cleared', value: 1000 });
  });

  it('keeps its baseline through a calibrator that restarts with no market', async () => {
    await desk.start({ positions: desk.write('book.csv', ONE_FUTURE) });
    await fallIntoBreach();
    const { curve } = aprilAt(16);
    await desk.publish({
      curve: { ...curve, points: [], asOf: new Date(0), status: 'unavailable' },
    });
    await desk.record('risk:main', (risk) => risk.unpriced === 1);
    await desk.publish(aprilAt(15, '2026-03-05T17:00Z'));
    const { profit } = await desk.record('risk:main', (risk) => risk.value === 15_000);
    expect(profit.total).toBe(-3000);
  });

  it('does not clear a breach on scenarios that were run without its positions', async () => {
    desk.configure({ limits: [{ figure: 'scenario', min: -1000 }] });
    await desk.start({ positions: desk.write('book.csv', ONE_FUTURE), stressSeconds: 600 });
    const { curve } = aprilAt(18);
    await desk.publish({ curve });
    await desk.alerts(1);
    await desk.publish({ curve: { ...curve, points: [], status: 'unavailable' } });
    await desk.record('risk:main', (risk) => risk.unpriced === 1 && risk.scenarios === null);
    await desk.publish({ curve });
    await desk.record('risk:main', (risk) => risk.scenarios?.worst.profit < -1000);
    desk.write('book.csv', 'symbol,quantity\nVXJ6,0.01\n');
    expect((await desk.alerts(2))[1].value).toBeLessThan(-10);
  });

  it('clears a breach whose limit has been removed', async () => {
    const positions = desk.write('book.csv', ONE_FUTURE);
    const first = await desk.start({ positions });
    await fallIntoBreach();
    await first.stop();
    desk.configure({});
    await desk.start({ positions });
    expect((await desk.alerts(2))[1].message).toMatch(/no longer applies/);
  });

  it('starts the next day from the last market before the close, across a restart', async () => {
    const positions = desk.write('book.csv', ONE_FUTURE);
    const first = await desk.start({ positions });
    for (const [price, ts] of [
      [18, '2026-03-05T15:00Z'],
      [19, '2026-03-05T20:59Z'],
      [25, '2026-03-05T21:30Z'],
    ]) {
      await desk.publish(aprilAt(price, ts));
      await desk.record('risk:main', (risk) => risk.value === 1000 * price);
    }
    await first.stop();
    await desk.publish(aprilAt(20, '2026-03-06T15:00Z'));
    await desk.start({ positions });
    const { profit } = await desk.record('risk:main', (risk) => risk.value === 20_000);
    expect(profit).toMatchObject({ total: 1000, since: '2026-03-05T21:00:00.000Z' });
  });

  it('shares books between processes, whose alerts go into one record', async () => {
    desk.configure({ limits: [{ figure: 'delta', max: 0 }] });
    const positions = desk.write('book.csv', 'symbol,quantity,book\nVXJ6,1,a\nVXJ6,2,b\n');
    await Promise.all(['a', 'b'].map((books) => desk.start({ positions, books })));
    await desk.publish(aprilAt(18));
    const { active } = await desk.record('alerts', (one) => one.active.length === 2);
    expect(active.map(({ subject }) => subject).sort()).toEqual(['a', 'b']);
    expect((await desk.read('risk:a')).lease).toMatch(/^risk:a\//);
    expect(await desk.read('risk:total')).toBeNull();
  });

  it('watches premiums and silence, with no positions at all', async () => {
    desk.configure({
      limits: [
        { figure: 'premium', within: 0.05 },
        { figure: 'staleSeconds', max: 600 },
      ],
    });
    const status = (agoMs) => {
      return { ...simulated.curve, quotes: { lastReceivedAt: new Date(Date.now() - agoMs) } };
    };
    await desk.start();
    await desk.publish({
      'etp:VXX': { ...simulated['etp:VXX'], premium: 0.305 },
      status: status(700_000),
    });
    const raised = await desk.alerts(2);
    expect(raised.map(({ subject }) => subject).sort()).toEqual(['VXX', 'market']);
    await desk.publish({ 'etp:VXX': simulated['etp:VXX'], status: status(0) });
    expect(states(await desk.alerts(4))).toEqual(['breached', 'breached', 'cleared', 'cleared']);
  });

  it('remembers that a barrier was touched', async () => {
    await desk.start({
      positions: desk.write('book.csv', 'symbol,quantity\nVIX:2026-04-15:18C:up-out:30,1\n'),
    });
    const withIndex = (index, snapshot) => ({ curve: { ...simulated.curve, index, snapshot } });
    await desk.publish(simulated);
    await desk.record('risk:main', (risk) => risk.value > 10);
    await desk.publish(withIndex(31, 'spike'));
    await desk.record('risk:main', (risk) => risk.value === 0 && risk.unpriced === 0);
    await desk.publish(withIndex(simulated.curve.index, 'calm'));
    const later = await desk.record('risk:main', (risk) => risk.snapshot === 'calm');
    expect(later).toMatchObject({ value: 0, netDelta: 0 });
    expect(later.profit.total).toBeLessThan(-10);
  });

  it("never takes the alerts record's market time back", async () => {
    const first = await desk.start({ positions: desk.write('book.csv', ONE_FUTURE) });
    await fallIntoBreach();
    const before = await desk.record('alerts', (one) => one.active.length === 1);
    await first.stop();
    await desk.redis.del(recordKey('curve'));
    await desk.start({ positions: desk.write('book.csv', ONE_FUTURE) });
    const after = await desk.record('alerts', (one) => one.lease !== before.lease);
    expect(after).toMatchObject({ asOf: '2026-03-05T16:00:00.000Z', active: before.active });
  });

  it('keeps the stream bounded', async () => {
    const ledger = new AlertLedger();
    const alert = {
      at: new Date().toISOString(),
      limit: 'a',
      figure: 'vega',
      subject: 'b',
      min: null,
      max: 1,
      message: '',
    };
    for (let value = 0; value < STREAM_LENGTH + 10; value++) {
      ledger.add({ ...alert, value, state: value % 2 === 0 ? 'breached' : 'cleared' });
    }
    await ledger.sync(desk.redis);
    const values = (await desk.stream()).map(({ value }) => value);
    expect(values).toEqual(Array.from({ length: STREAM_LENGTH }, (_, index) => index + 10));
  });
});

describe('on the embedded Redis server', () => {
  it('shows a labelled sample book, raises its alerts, and gives way to real positions', async () => {
    const { server } = new Resp2Server({
      server: new RedisServerState(),
      executor: createRedisCommandExecutor(),
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const desk = new Desk(`redis://127.0.0.1:${server.address().port}`);
    try {
      desk.configure({ limits: [{ figure: 'vega', max: 1 }], valueAtRisk: { simulatedDays: 100 } });
      await desk.publish(simulated);
      await desk.start({ sampleBook: true });
      const sample = await desk.record('risk:sample', (risk) => risk.valueAtRisk);
      expect(riskSchema.parse(sample).positions.length).toBeGreaterThan(10);
      expect(sample).toMatchObject({
        sample: true,
        status: 'ok',
        unpriced: 0,
        origin: 'simulated',
      });
      await desk.record('alerts', (alerts) => alerts.active.length === 1);

      await desk.redis.hset(POSITIONS_KEY, 'real', '[{"symbol":"VXJ6","quantity":1}]');
      expect((await desk.record('risk:real')).sample).toBe(false);
      expect(states(await desk.alerts(2))).toEqual(['breached', 'cleared']);
    } finally {
      await desk.stop();
      server.close();
    }
  });
});

import { standardCalendar } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { readRecords, subscribe } from '@vixd/subscriber';
import { Deployment, eventually, lacksCommand, runVixd, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { linkedIngestOn } from '../services/ingest/test/rig.ts';

const OPEN = Date.parse('2025-06-10T14:00:00Z');
const JULY = '2025-07-16';

async function stand(underlyings, env = {}) {
  const server = await startRedis();
  const redis = new Redis(server.url);
  const services = new Deployment({
    VIXD_REDIS_URL: server.url,
    VIXD_STALE_AFTER_SECONDS: '900',
    ...env,
  });
  onTestFinished(async () => {
    redis.disconnect();
    await services.stop();
    await server.stop();
  });
  const { sink } = await linkedIngestOn(server.url);
  const market = new SimulatedMarket({
    seed: 1,
    regime: 'calm',
    start: OPEN,
    calendar: standardCalendar,
    underlyings,
    spxContracts: 2000,
  });
  const opening = market.opening();
  await sink.send(opening);
  const record = (name, holds = ({ status }) => status === 'ok') =>
    eventually(name, async () => {
      const found = (await readRecords(redis))[name];
      if (found && holds(found)) return found;
      throw new Error(`${name}: ${found?.status} ${found?.reasons}`);
    });
  return { server, redis, services, sink, market, opening, record };
}

describe.skipIf(lacksCommand('redis-server'))('smile records', () => {
  it('follow a tick while the whole surface waits, and come back after a kill', async () => {
    const { server, services, sink, opening, record } = await stand(['VIX', 'VXX'], {
      VIXD_FIT_INTERVAL_MS: '600000',
    });
    const usual = subscribe({ url: server.url, onRecord: () => undefined });
    onTestFinished(() => usual.close());
    const first = await services.start('calibrator');
    const [name, whole] = [`smile:VIX:${JULY}`, await record('smiles:VIX')];
    const slice = whole.slices.find(({ expiry }) => expiry === JULY);
    const before = await record(name);
    expect(before).toMatchObject({ t: slice.t, forward: slice.forward, asOf: whole.asOf });
    const { strike, modelVol } = slice.quotes[20];
    expect(before.modelVols[before.strikes.indexOf(strike)]).toBeCloseTo(modelVol, 7);

    const future = opening.findLast(({ kind, expiry }) => kind === 'future' && expiry === JULY);
    const price = slice.forward + 0.002;
    await sink.send([{ ...future, time: OPEN + 1000, bid: price, ask: price }]);
    const after = await record(name, ({ forward }) => forward === price);
    expect(after).toMatchObject({ status: 'ok', asOf: '2025-06-10T14:00:01.000Z' });
    expect((await record('smiles:VIX')).asOf).toBe(whole.asOf);
    await eventually('the usual records', () => usual.names().includes('smiles:VIX'));
    expect(usual.names()).not.toContain(name);

    await first.process.stop('SIGKILL');
    await services.start('calibrator');
    await record(name, ({ status, lease }) => status === 'ok' && lease !== after.lease);
  });

  it('are removed when their options expire', async () => {
    const { redis, services, sink, market, record } = await stand(['VIX']);
    await services.start('calibrator');
    const name = 'smile:VIX:2025-06-11';
    await record(name, () => true);
    await sink.send(market.advanceTo(Date.parse('2025-06-11T14:00:00Z')));
    await eventually('its removal', async () => !(await redis.exists(`vixd:v1:${name}`)));
    await record(`smile:VIX:${JULY}`, ({ asOf }) => asOf.startsWith('2025-06-11'));
  });
});

describe.skipIf(lacksCommand('redis-server'))('calibrators that split the underlyings', () => {
  it('publish all that one does, and say when one of them has gone', async () => {
    const { services, record } = await stand(['VIX', 'VXX', 'UVXY', 'SVXY', 'SPX']);
    const main = await services.start('calibrator', { VIXD_UNDERLYINGS: 'VIX,VXX' });
    const lacks = (symbol) => (status) => status.reasons.some((one) => one.startsWith(symbol));
    await record('status', lacks('SPX options are quoted, but no calibrator'));

    const spx = await services.start('calibrator', { VIXD_UNDERLYINGS: 'spx' });
    const products = { VIXD_UNDERLYINGS: 'UVXY,SVXY', VIXD_PRODUCT_THREADS: '2' };
    await services.start('calibrator', products);
    const hasFigures = ({ status }) => status === 'ok' || status === 'degraded';
    expect((await record('smiles:SPX', hasFigures)).lease).toMatch(/^calibrator:SPX\//);
    await record('smile:SPX:2025-06-20', hasFigures);
    for (const symbol of ['UVXY', 'SVXY']) {
      const { slices } = await record(`relative-value:${symbol}`, hasFigures);
      expect(slices.length).toBeGreaterThan(3);
    }
    await record('analytics', ({ fittedApart = {}, vix }) => {
      return ['SPX', 'UVXY', 'SVXY'].every((symbol) => symbol in fittedApart) && vix > 5;
    });
    await record('status', (status) => !lacks('SPX')(status) && !lacks('UVXY')(status));

    await spx.process.stop('SIGKILL');
    await record('status', lacks('SPX options are quoted'));
    await record('analytics', ({ fittedApart = {} }) => 'UVXY' in fittedApart && !fittedApart.SPX);
    await main.process.stop('SIGKILL');
    await record('relative-value:UVXY', ({ status }) => status === 'stale');
  });

  it('say so while two of them publish one underlying', async () => {
    const { services, record } = await stand(['VIX', 'VXX', 'UVXY']);
    await services.start('calibrator');
    const second = await services.start('calibrator', { VIXD_UNDERLYINGS: 'UVXY' });
    const tells = ({ reasons }) => reasons.some((one) => one.includes('calibrator publishes UVXY'));
    await record('status', tells);
    await second.process.stop();
    await record('status', (status) => !tells(status));
  });

  it.each([
    ['VIX', 'must name both of VIX and VXX or neither'],
    ['SPY', 'must be some of VIX, VXX'],
  ])('refuse %s', async (list, message) => {
    const env = { VIXD_UNDERLYINGS: list, VIXD_REDIS_URL: 'redis://127.0.0.1:1' };
    const { stderr } = await runVixd(['serve', 'calibrator'], { env });
    expect(stderr).toContain(message);
  });
});

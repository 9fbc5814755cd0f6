import { FAMILIES } from '@vixd/records';
import { eventually, lacksCommand } from '@vixd/testing';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { gatewaySettings, startGateway } from '../src/index.ts';
import { collectEvents, contextOn, openStream, runGateway, statusOf } from './running-gateway.ts';

const CURVE = { spot: 17, spotSource: 'index', index: 17, meanReversion: 4, points: [] };
const ODD_BOOK = 'risk:a/b c?\n\nevent: é';

describe.skipIf(lacksCommand('redis-server'))('the records over HTTP', () => {
  let gateway;
  const published = {};
  beforeAll(async () => {
    gateway = await runGateway();
    published.curve = await gateway.publish('curve', CURVE);
    for (const name of ['etp:VXX', 'etp:UVXY', ODD_BOOK]) {
      published[name] = await gateway.publish(name);
    }
    await eventually('the records', async () => (await gateway.json('/v1/records'))[ODD_BOOK]);
  });
  afterAll(() => gateway.stop());

  it('serves each as it was published, whatever its name', async () => {
    expect(await gateway.json('/v1/records')).toEqual(published);
    for (const [name, record] of Object.entries(published)) {
      expect(await gateway.json(`/v1/records/${encodeURIComponent(name)}`)).toEqual(record);
    }
  });

  it('selects by record and by family', async () => {
    const names = async (query) => Object.keys(await gateway.json(`/v1/records?${query}`));
    expect(await names('names=etp')).toEqual(['etp:UVXY', 'etp:VXX']);
    expect(await names('names=curve,etp:VXX')).toEqual(['curve', 'etp:VXX']);
    expect(await names('names=curve&names=etp:VXX')).toEqual(['curve', 'etp:VXX']);
  });

  it.each([
    ['/v1/records/slv', 404, 'No such record'],
    ['/v1/records/lease:calibrator', 404, 'No such record'],
    ['/v1/records?names=curves', 400, 'names takes'],
    ['/v1/events?interval=soon', 400, 'milliseconds'],
    ['/v1/events?interval=-1', 400, 'milliseconds'],
    ['/v1/schemas/constructor', 404, 'The schemas are'],
    ['/..%2Fvixd.js', 404, 'Nothing is here'],
  ])('answers %s with %i and a sentence', async (path, status, words) => {
    const response = await fetch(gateway.url + path);
    expect(response.status).toBe(status);
    expect((await response.json()).error).toContain(words);
  });

  it('streams the current values and then each change, of the records asked for', async () => {
    const stream = await openStream(`${gateway.url}/v1/events?names=risk`);
    const events = collectEvents(stream);
    published.curve = await gateway.publish('curve', CURVE);
    const first = published[ODD_BOOK];
    published[ODD_BOOK] = await gateway.publish(ODD_BOOK, { value: 2 });
    await eventually('the change', () => events.some(({ record }) => record?.value === 2));
    stream.destroy();
    expect(events[0]).toMatchObject({ type: 'heartbeat' });
    expect(events.filter(({ type }) => type !== 'heartbeat')).toEqual([
      { type: 'message', name: ODD_BOOK, record: first },
      { type: 'message', name: ODD_BOOK, record: published[ODD_BOOK] },
    ]);
  });

  it('has a schema for each family, which admits new fields but not wrong ones', async () => {
    const ajv = new Ajv2020({ validateFormats: false, allowUnionTypes: true });
    const schemas = await gateway.json('/v1/schemas');
    for (const family of Object.keys(FAMILIES)) {
      expect(ajv.validateSchema(schemas[family])).toBe(true);
    }
    const isCurve = ajv.compile(await gateway.json('/v1/schemas/curve'));
    expect(isCurve({ ...published.curve, added: true })).toBe(true);
    expect(isCurve({ ...published.curve, spot: '17' })).toBe(false);
    expect(isCurve({ ...published.curve, seq: undefined })).toBe(false);
    expect(await gateway.json('/v1/schemas/etp:VXX')).toEqual(schemas.etp);
  });

  it('works through a Redis user that may only read', async () => {
    const rights = ['~vixd:*', '&*', '+@read', '+psubscribe', '+@connection', '+info'];
    await gateway.redis.acl('SETUSER', 'reader', 'on', '>secret', ...rights);
    const context = await contextOn(gateway.server.url.replace('//', '//reader:secret@'));
    const second = await startGateway(context, gatewaySettings.parse({ port: 0 }));
    await eventually('Redis', () => second.problems().length === 0);
    expect(await (await fetch(`${second.url}/v1/records`)).json()).toEqual(published);
    await eventually('history', async () => (await fetch(`${second.url}/v1/history/curve`)).ok);
    await second.stop();
    expect(await gateway.redis.acl('LOG')).toEqual([]);
  });

  it('says that Redis is away, keeps the last values as stale, and recovers', async () => {
    const stream = await openStream(`${gateway.url}/v1/events?names=curve`);
    const events = collectEvents(stream);
    await gateway.server.process.stop('SIGKILL');
    await eventually('the news', () => events.some(({ redis }) => redis === 'disconnected'));
    expect(await gateway.json('/v1/records/curve')).toMatchObject({ status: 'stale', spot: 17 });
    for (const path of ['/readyz', '/v1/history/curve', '/v1/records/slv']) {
      expect(await statusOf(gateway.url + path)).toBe(503);
    }
    expect(await statusOf(`${gateway.url}/healthz`)).toBe(200);

    await gateway.server.restart();
    await eventually('a publication', () => gateway.publish('curve', { ...CURVE, spot: 18 }));
    await eventually('the new value', () => events.some(({ record }) => record?.spot === 18));
    stream.destroy();
    expect(await gateway.json('/v1/records/curve')).toMatchObject({ status: 'ok', spot: 18 });
  });
});

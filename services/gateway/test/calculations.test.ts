import { setImmediate } from 'node:timers/promises';
import { eventually, lacksCommand } from '@vixd/testing';
import Fastify from 'fastify';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { Allowance } from '../src/allowance.ts';
import { addCalculationRoutes } from '../src/calculation-routes.ts';
import { runGateway, statusOf } from './running-gateway.ts';

const TOKEN = 'a-token-of-some-length';

it('gives an allowance back at its rate, and never above its most', () => {
  let now = 0;
  const allowance = new Allowance({ most: 10, perSecond: 0.5 }, () => now);
  now = 1e9;
  allowance.spend(12);
  expect(allowance.waitSeconds).toBe(5);
  now += 5000;
  expect(allowance.waitSeconds).toBe(0);
});

it('refuses the questions that wait behind one that has used up the time', async () => {
  let [now, arrived] = [0, 0];
  const app = Fastify();
  onTestFinished(() => app.close());
  app.addHook('preHandler', async () => void (arrived += 1));
  const riskStates = async () => {
    await eventually('all three to wait', () => arrived === 3);
    await setImmediate();
    now += 100_000;
  };
  addCalculationRoutes(app, { now: () => now }, { riskStates });
  const answers = await Promise.all([1, 2, 3].map(() => app.inject('/v1/calculations/hedges')));
  expect(answers.map(({ statusCode }) => statusCode)).toEqual([503, 429, 429]);
  expect(now).toBe(100_000);
});

describe.skipIf(lacksCommand('redis-server'))("the gateway's calculations", () => {
  let gateway;
  let now = Date.now();
  const headers = { authorization: `Bearer ${TOKEN}` };
  const ask = async (path) => {
    const response = await fetch(`${gateway.url}/v1/calculations/${path}`, { headers });
    const retryAfter = response.headers.get('retry-after');
    return { code: response.status, retryAfter, ...(await response.json()) };
  };
  beforeAll(async () => {
    gateway = await runGateway({ token: TOKEN }, { now: () => now });
  });
  afterAll(() => gateway.stop());

  it('need the token and a known host, and take only GET', async () => {
    const url = `${gateway.url}/v1/calculations/hedges`;
    expect(await statusOf(url)).toBe(401);
    expect(await statusOf(url, { headers: { ...headers, host: 'other.example' } })).toBe(403);
    const foreign = { ...headers, 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' };
    expect(await statusOf(url, { headers: foreign })).toBe(403);
    expect(await statusOf(url, { headers, method: 'POST' })).toBe(405);
  });

  it.each([
    ['constructor', 404, /There are .*hedges/],
    ['hedges?book=a&book=b', 400, /^book must be given once/],
    ['hedges?bok=a', 400, /^bok is not a known/],
    [`what-if?${'leg=VXX&'.repeat(41)}`, 400, /^leg can be given 40 times at most/],
    [`hedges?book=${'a'.repeat(4000)}`, 414, /too long/],
    ['structure?leg=VXX', 503, /No market is published/],
  ])('refuse bad question %#, and say why', async (path, code, error) => {
    expect(await ask(path)).toMatchObject({ code, error: expect.stringMatching(error) });
  });

  it('refuse a burst with the time to wait, and answer again after it', async () => {
    now += 60_000;
    for (let count = 0; count < 100; count++)
      expect((await ask('hedges')).status).toBe('unavailable');
    expect(await ask('hedges')).toMatchObject({ code: 429, retryAfter: '1' });
    now += 1000;
    expect((await ask('hedges')).status).toBe('unavailable');
  });
});

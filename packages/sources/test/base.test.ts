import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { MINUTE_MS } from '@vixd/market';
import { variableName } from '@vixd/service';
import { eventually, PROJECT_ROOT } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { backoffMs, TIMING } from '../src/base/timing.ts';
import { SOURCES } from '../src/registry.ts';
import { defineSource, Refusal } from '../src/source.ts';
import { MID_SESSION, pricesOf, runSource } from './kit/index.ts';

const FUTURE = { kind: 'future', symbol: 'VX', expiry: '2026-04-15' };
const option = (strike, root = 'VIX') => ({
  kind: 'option',
  root,
  expiry: '2026-04-15',
  strike,
  right: 'C',
});

/** A source whose links the test drives by hand. */
async function start({ time = MID_SESSION, env = {}, ...options } = {}) {
  const links = [];
  const clock = { time };
  const source = defineSource({
    name: 'acme',
    settings: z.object({ acmeKey: z.string().optional() }),
    secrets: ['acmeKey'],
    create: () => ({ silenceMs: 10 * MINUTE_MS, open: async (link) => void links.push(link) }),
  });
  const run = runSource(source, env, { now: () => clock.time, ...options });
  await run.reaches('connected');
  const link = (count) => eventually(`connection ${count}`, () => links[count - 1]);
  const sentCount = (count) => eventually(`${count} quotes`, () => run.sent.length >= count);
  return { ...run, clock, links, link, first: links[0], sentCount };
}

describe('the base', () => {
  it('sends both sides in one event, dated on receipt and never ahead', async () => {
    const { first, sent, sentCount } = await start();
    first.list('f', FUTURE);
    first.update('f', { bid: 18, time: MID_SESSION + 60 * MINUTE_MS });
    first.update('f', { ask: 18.05 });
    await sentCount(1);
    first.update('f', { bid: -1 });
    await sentCount(2);
    expect(sent).toEqual([
      { ...FUTURE, time: MID_SESSION, bid: 18, ask: 18.05 },
      { ...FUTURE, time: MID_SESSION, ask: 18.05 },
    ]);
  });

  it('lists only what is wanted and still trades', async () => {
    const { first } = await start({ env: { VIXD_ACME_SYMBOLS: 'vix,VXX' } });
    expect(first.list('a', option(20, 'VIXW'))).toBe(true);
    expect(first.list('b', option(20, 'VXX1'))).toBe(false);
    expect(first.list('c', option(20, 'UVXY'))).toBe(false);
    expect(first.list('d', { ...option(20), expiry: '2026-03-04' })).toBe(false);
    expect(first.list('e', FUTURE)).toBe(false);
  });

  it('never joins a side from before a reconnection to one from after it', async () => {
    const { first, link, sent, sentCount, state } = await start();
    first.list('f', FUTURE);
    first.update('f', { bid: 18, ask: 18.05 });
    await sentCount(1);
    first.fail(new Error('The line dropped.'));
    const second = await link(2);
    expect(state().interrupted).toBe(true);
    second.list('f', FUTURE);
    first.update('f', { bid: 17 });
    second.update('f', { ask: 19.05 });
    await sentCount(2);
    expect(sent[1]).toEqual({ ...FUTURE, time: MID_SESSION, ask: 19.05 });
    await expect.poll(state).toMatchObject({ failures: 1, interrupted: false });
  });

  it('stays interrupted until each group is back, or its age shows', async () => {
    const { first, link, sentCount, state, clock } = await start();
    const away = () =>
      state().supplies.flatMap(({ kind, interrupted }) => (interrupted ? kind : []));
    const listOn = (one) => [one.list('f', FUTURE), one.list('o', option(20))];
    listOn(first);
    for (const id of ['f', 'o']) first.update(id, { bid: 1, ask: 2 });
    await sentCount(2);
    first.fail(new Error('The line dropped.'));
    const second = await link(2);
    expect(away()).toEqual(['future', 'option']);
    listOn(second);
    second.update('o', { bid: 1, ask: 2 });
    await expect.poll(away).toEqual(['future']);
    clock.time += 15 * MINUTE_MS;
    expect(away()).toEqual([]);
  });

  it('is interrupted while it lists again, but not by a silence after the close', async () => {
    const { first, link, sentCount, state, clock } = await start({ timing: { graceMs: 1500 } });
    first.list('o', option(20));
    first.update('o', { bid: 1, ask: 2 });
    await sentCount(1);
    clock.time = Date.parse('2026-03-05T17:45:00-05:00');
    await once(first.signal, 'abort');
    await setImmediate();
    expect(state()).toMatchObject({ interrupted: true, failures: 0 });
    await link(2);
    await eventually('the source to be back', () => !state().interrupted);
  });

  it('supplies nothing by closes, by whole files or by quotes that are held back', async () => {
    const { first, state, reaches } = await start({ delayChoice: 'live' });
    first.list('f', FUTURE);
    first.settle('f', { date: '2026-03-04', price: 18.2 });
    first.update('f', { bid: 18, ask: 18.05, delaySeconds: 900 });
    await first.send([{ kind: 'etp', symbol: 'VXX', time: MID_SESSION, last: 33 }]);
    await eventually('the notice', () => state().notices.length > 0);
    first.fail(new Refusal('No.'));
    expect(await reaches('refused')).toMatchObject({ interrupted: false, supplies: [] });
  });

  it('takes away an option that does not come back with the rest', async () => {
    const { first, link, sent, sentCount, clock } = await start();
    for (const strike of [20, 25]) {
      first.list(`${strike}`, option(strike));
      first.update(`${strike}`, { bid: 1, ask: 2 });
    }
    await sentCount(2);
    first.fail(new Error('The line dropped.'));
    const second = await link(2);
    clock.time += MINUTE_MS;
    for (const strike of [20, 25]) second.list(`${strike}`, option(strike));
    second.update('20', { bid: 3, ask: 4 });
    await sentCount(4);
    expect(pricesOf(sent)).toEqual({ 'option:VIX::2026-04-15:20C': '3 4 undefined' });
  });

  it('holds back a crossed pair, and takes the quote away if it stays crossed', async () => {
    const { first, sent, sentCount, clock } = await start();
    first.list('f', FUTURE);
    first.list('o', option(20));
    first.update('f', { bid: 18.1, ask: 18.05 });
    first.update('o', { ask: 2 });
    await sentCount(1);
    expect(sent).toMatchObject([{ kind: 'option' }]);
    clock.time += 3000;
    await sentCount(2);
    expect(sent[1]).toEqual({ ...FUTURE, time: MID_SESSION });
  });

  it('restates a resting quote only while others of its kind arrive', async () => {
    const { first, sent, sentCount, clock } = await start();
    first.list('f', FUTURE);
    for (const strike of [20, 25, 30]) first.list(`${strike}`, option(strike));
    for (const id of ['f', '20', '25', '30']) first.update(id, { bid: 1, ask: 2 });
    first.release('30');
    await sentCount(4);
    clock.time += 5 * MINUTE_MS;
    first.update('20', { ask: 3 });
    await sentCount(6);
    expect(sent.slice(4).map(({ strike, time }) => [strike, time])).toEqual([
      [20, clock.time],
      [25, clock.time],
    ]);
  });

  it("dates a weekend's quote at Friday's close, and keeps it when it is emptied", async () => {
    const { first, sent, sentCount } = await start({ time: Date.parse('2026-03-07T15:00:00Z') });
    first.list('o', option(20));
    first.list('f', FUTURE);
    first.update('o', { bid: 1, ask: 2 });
    await sentCount(1);
    first.update('o', { bid: NaN });
    first.update('f', { bid: 18, ask: 18.05 });
    await sentCount(2);
    expect(sent).toMatchObject([
      { bid: 1, time: Date.parse('2026-03-06T16:15:00-05:00') },
      { bid: 18, time: Date.parse('2026-03-06T17:00:00-05:00') },
    ]);
  });

  it.each([
    ['auto', 'future:VX:2026-04-15', 'VIXD_FEED_QUOTES=delayed'],
    ['delayed', 'option:VIX::2026-04-15:20C', 'VIXD_FEED_QUOTES=live'],
  ])('never leaves delayed quotes beside live ones, on %s', async (delayChoice, kept, advice) => {
    const { first, sent, sentCount, state } = await start({ delayChoice });
    first.list('o', option(20));
    first.list('f', FUTURE);
    first.update('o', { bid: 1, ask: 2, delaySeconds: 900 });
    await sentCount(1);
    expect(sent).toMatchObject([{ time: MID_SESSION - 15 * MINUTE_MS, delaySeconds: 900 }]);
    first.update('f', { bid: 18, ask: 18.05 });
    first.update('o', { ask: 3, delaySeconds: 900 });
    await eventually('the notice', () => state().notices.join().includes(advice));
    expect(Object.keys(pricesOf(sent))).toEqual([kept]);
  });

  it('takes a live quote away when only a delayed one follows it', async () => {
    const { first, sent, sentCount } = await start();
    first.list('f', FUTURE);
    first.update('f', { bid: 18, ask: 18.05 });
    await sentCount(1);
    first.update('f', { bid: 17, ask: 17.05, delaySeconds: 900 });
    await sentCount(2);
    expect(sent[1]).toEqual({ ...FUTURE, time: MID_SESSION });
  });

  it('sends a settlement once, its correction too, and none before its close', async () => {
    const { first, sent, sentCount } = await start();
    first.list('f', FUTURE);
    first.settle('f', { date: '2026-03-05', price: 19 });
    for (const price of [18.2, 18.2, 18.25]) first.settle('f', { date: '2026-03-04', price });
    await sentCount(2);
    expect(sent.map(({ last }) => last)).toEqual([18.2, 18.25]);
  });

  it('waits from half a second to a minute between attempts', () => {
    const waits = (random) => [1, 2, 7, 2000].map((count) => backoffMs(count, TIMING, random));
    expect(waits(() => 0)).toEqual([500, 1000, 30_000, 30_000]);
    expect(waits(() => 1)).toEqual([1000, 2000, 60_000, 60_000]);
  });

  it('stops at a refusal, and shows no secret', async () => {
    const { first, links, reaches, logLines } = await start({ env: { VIXD_ACME_KEY: 'k3y/+x' } });
    first.hide('issued-token');
    first.fail(new Refusal('Bad key k3y/+x (k3y%2F%2Bx) or issued-token.'));
    expect((await reaches('refused')).reason).toBe('Bad key *** (***) or ***.');
    expect(logLines.join()).not.toMatch(/k3y|issued-token/);
    expect(links).toHaveLength(1);
  });
});

describe.each(SOURCES.filter(({ name }) => name !== 'watch'))(
  'the source $name',
  ({ settings }) => {
    it.each(['docs/live.md', 'docker-compose.yml'])('has each of its variables in %s', (file) => {
      const text = readFileSync(join(PROJECT_ROOT, file), 'utf8');
      const variables = Object.keys(settings.shape).map(variableName);
      expect(variables.filter((name) => !text.includes(name))).toEqual([]);
    });
  },
);

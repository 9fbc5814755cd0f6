import { MINUTE_MS } from '@vixd/market';
import { eventually } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { defineSource, Refusal } from '../src/source.ts';
import { MID_SESSION, runSource } from './kit/index.ts';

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
  it('sends both sides in one event, dated on receipt', async () => {
    const { first, sent, sentCount } = await start();
    first.list('f', FUTURE);
    first.update('f', { bid: 18 });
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
    second.list('f', FUTURE);
    first.update('f', { bid: 17 });
    second.update('f', { ask: 19.05 });
    await sentCount(2);
    expect(sent[1]).toEqual({ ...FUTURE, time: MID_SESSION, ask: 19.05 });
    expect(state().failures).toBe(1);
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

import { randomBytes } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createGunzip } from 'node:zlib';
import { eventually, lacksCommand } from '@vixd/testing';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { compressed } from '../src/compressed.ts';
import { EventStreams } from '../src/event-streams.ts';
import { collectEvents, openStream, runGateway, statusOf } from './running-gateway.ts';

const HEARTBEAT = { time: '2026-01-05T15:00:00.000Z', redis: 'connected' } as const;
const MEGABYTE = 2 ** 20;

describe('an event stream', () => {
  afterEach(() => vi.useRealTimers());

  function open({ intervalMs = 0, highWaterMark = 65_536, now = () => 0, pace = undefined } = {}) {
    const [streams, output] = [new EventStreams(now), new PassThrough({ highWaterMark })];
    streams.publish('curve', { seq: 1 });
    streams.open(output, { wants: () => true, intervalMs, pace });
    return { streams, output };
  }
  const told = (events) => events.map(({ type, name, record }) => `${name} ${record?.seq ?? type}`);

  it('skips to the newest value of each record when its reader falls behind', async () => {
    const { streams, output } = open({ highWaterMark: 1 });
    streams.publish('slv', { seq: 7 });
    for (let seq = 2; seq <= 100; seq += 1) streams.publish('curve', { seq });
    const events = collectEvents(output);
    await eventually('the newest', () => events.length >= 3);
    expect(told(events)).toEqual(['curve 1', 'slv 7', 'curve 100']);
  });

  it('sends no more often than its interval, and never loses the last value', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { streams, output } = open({ intervalMs: 500 });
    const events = collectEvents(output);
    streams.publish('curve', { seq: 2 });
    streams.publish('curve', { seq: 3 });
    vi.advanceTimersByTime(499);
    await turn();
    expect(told(events)).toEqual(['curve 1']);
    vi.advanceTimersByTime(1);
    await turn();
    expect(told(events)).toEqual(['curve 1', 'curve 3']);
  });

  it('gives large records turns at its pace, and holds back no small one or new status', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { streams, output } = open({ pace: 25_000, highWaterMark: MEGABYTE });
    const events = collectEvents(output);
    const publish = (name, seq, status = 'ok', size = 50_000) =>
      streams.publish(name, { seq, status, filler: 'x'.repeat(size) });
    const after = async (ms) => {
      vi.advanceTimersByTime(ms);
      await turn();
      return told(events.splice(0));
    };
    for (const seq of [1, 2, 3]) for (const name of ['slv', 'models']) publish(name, seq);
    streams.publish('curve', { seq: 2 });
    // Each is a little over 50,000 bytes, which is two seconds' worth.
    expect(await after(1990)).toEqual(['curve 1', 'slv 1', 'models 1', 'curve 2']);
    expect(await after(20)).toEqual(['slv 3']);
    publish('slv', 4);
    expect(await after(2010)).toEqual(['models 3']);
    publish('models', 4, 'stale');
    expect(await after(0)).toEqual(['models 4']);
    publish('slv', 5, 'ok', 900_000);
    expect(await after(2010)).toEqual(['slv 5']);
    publish('slv', 6);
    expect(await after(10_000)).toEqual(['slv 6']);
  });

  it('tells of a removed record, and does not offer it to later readers', async () => {
    const { streams, output } = open();
    const later = new PassThrough();
    streams.remove('curve');
    streams.open(later, { wants: () => true, intervalMs: 0 });
    const [events, laterEvents] = [collectEvents(output), collectEvents(later)];
    await turn();
    expect(told(events)).toEqual(['curve 1', 'curve removed']);
    expect(laterEvents).toEqual([]);
  });

  it('is cut off after half a minute of stalling', async () => {
    let now = 0;
    const { streams, output } = open({ highWaterMark: 1, now: () => now });
    now = 29_000;
    streams.beat(HEARTBEAT);
    expect(output.destroyed).toBe(false);
    now = 31_000;
    streams.beat(HEARTBEAT);
    await eventually('the stream to go', () => streams.size === 0);
  });
});

describe.skipIf(lacksCommand('redis-server'))('many event streams', () => {
  function liveBytes() {
    setFlagsFromString('--expose-gc');
    // Buffers are freed by the collection after the one that finds them dead.
    runInNewContext('gc(); gc()');
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  }

  it('leave memory flat, with 200 readers of which one is stalled', async () => {
    // The clock stands still, so the stalled reader is never cut off however slow the machine is.
    const gateway = await runGateway({}, { now: () => 0 });
    onTestFinished(gateway.stop);
    const stalled = await openStream(`${gateway.url}/v1/events`);
    const rounds = Array.from({ length: 199 }, () => 0);
    for (const reader of rounds.keys()) {
      const stream = await openStream(`${gateway.url}/v1/events?interval=1000`);
      let tail = '';
      stream.on('data', (bytes) => {
        tail = (tail + bytes.subarray(-500).toString()).slice(-500);
        rounds[reader] = Number(/"round":(\d+)}/.exec(tail)?.[1] ?? rounds[reader]);
      });
    }
    const filler = 'x'.repeat(100_000);
    const publishUpTo = async (first, last) => {
      for (let round = first; round <= last; round += 1) {
        await gateway.publish('smiles:VIX', { filler, round });
      }
      await eventually('every reader to catch up', () => rounds.every((round) => round === last));
    };

    await publishUpTo(1, 150);
    const before = liveBytes();
    await publishUpTo(151, 800);
    // A backlog would have grown by 62 MB.
    expect((liveBytes() - before) / MEGABYTE).toBeLessThan(4);

    const events = collectEvents(stalled);
    await eventually('the newest', () => events.some(({ record }) => record?.round === 800));
    expect(events.length).toBeLessThan(200);
  });

  it('carry only the common fields of a record that is asked for in brief', async () => {
    const gateway = await runGateway();
    onTestFinished(gateway.stop);
    const url = `${gateway.url}/v1/events`;
    const events = collectEvents(await openStream(`${url}?brief=smiles&whole=smiles:VIX`));
    const { slices, ...common } = await gateway.publish('smiles:SPX', { slices: [1] });
    const vix = await gateway.publish('smiles:VIX', { slices });
    await eventually('both', () => events.filter(({ name }) => name).length === 2);
    expect(events.filter(({ name }) => name)).toEqual([
      { type: 'envelope', name: 'smiles:SPX', record: common },
      { type: 'message', name: 'smiles:VIX', record: vix },
    ]);
    expect(await statusOf(`${url}?brief=smile-of-SPX`)).toBe(400);
  });

  it('are compressed only on request, and hold no event back', async () => {
    const gateway = await runGateway();
    onTestFinished(gateway.stop);
    const url = `${gateway.url}/v1/events?brief=risk&fields=limits`;
    const accepting = (codings) => ({ 'accept-encoding': codings });
    const streams = await Promise.all([
      openStream(`${url}&compress=gzip`, accepting('br, gzip;q=0.5')),
      openStream(`${url}&compress=gzip`, accepting('gzip;q=0')),
      openStream(url, accepting('gzip')),
    ]);
    const codings = streams.map(({ headers }) => headers['content-encoding']);
    expect(codings).toEqual(['gzip', undefined, undefined]);
    const events = collectEvents(streams[0].pipe(createGunzip()));
    for (const limits of [[1], [2]]) {
      const record = await gateway.publish('risk:a', { limits, positions: [] });
      delete record.positions;
      const event = await eventually('it', () => events.find((e) => e.record?.seq === record.seq));
      expect(event).toEqual({ type: 'envelope', name: 'risk:a', record });
    }
    for (const stream of streams) stream.destroy();
    await eventually('all to close', async () =>
      /^vixd_gateway_event_streams\S* 0$/m.test(
        await (await fetch(`${gateway.url}/metrics`)).text(),
      ),
    );
    for (const bad of ['compress=zip', 'pace=0']) expect(await statusOf(`${url}&${bad}`)).toBe(400);
  });

  it('cut off a compressed reader that has stalled', async () => {
    let now = 0;
    const [streams, socket] = [new EventStreams(() => now), new PassThrough()];
    streams.open(compressed(socket), { wants: () => true, intervalMs: 0 });
    await eventually('the cut', () => {
      streams.publish('curve', { filler: randomBytes(MEGABYTE / 4).toString('hex') });
      now += 31_000;
      streams.beat(HEARTBEAT);
      return socket.destroyed;
    });
    expect(streams.size).toBe(0);
  });

  it('are refused past the limit, until one closes', async () => {
    const gateway = await runGateway({ maxStreams: 1 });
    onTestFinished(gateway.stop);
    const url = `${gateway.url}/v1/events`;
    const only = await openStream(url);
    expect(await statusOf(url)).toBe(503);
    only.destroy();
    await eventually('a free place', async () => (await statusOf(url)) === 200);
  });
});

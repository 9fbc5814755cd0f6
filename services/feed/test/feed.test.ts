import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { withDesk } from '@vixd/desk';
import { formatEvent, parseEventText, type Quote } from '@vixd/market';
import type { QuoteSink } from '@vixd/quote-log';
import { commonSettings, createContext } from '@vixd/service';
import { eventually, lacksRealData, realData } from '@vixd/testing';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { feedSettings, startFeed } from '../src/index.ts';

const folder = mkdtempSync(join(tmpdir(), 'vixd-feed-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fileOf(...rows: string[]) {
  const path = join(folder, 'quotes.csv');
  writeFileSync(path, ['ts,kind,symbol,last,origin', ...rows, ''].join('\n'));
  return path;
}

const tick = (minute: number, origin = '') =>
  `2026-03-05T15:0${minute}:00Z,index,VIX,${20 + minute},${origin}`;

async function start(
  settings: object,
  {
    now = Date.now,
    send,
    pipe,
  }: { now?: () => number; send?: QuoteSink['send']; pipe?: PassThrough } = {},
) {
  const context = await withDesk(createContext(commonSettings.parse({ logLevel: 'silent' })));
  const sent: Quote[][] = [];
  const sink: QuoteSink = {
    async send(quotes) {
      sent.push([...quotes]);
      await send?.(quotes);
    },
    close: () => Promise.resolve(),
  };
  const feed = await startFeed(
    { ...context, now },
    { ...feedSettings.parse(settings), pipe },
    sink,
  );
  onTestFinished(() => feed.stop());
  return { feed, sent };
}

describe('a replay', () => {
  it('goes in time order, labelled, without the rows from the future', async () => {
    const file = fileOf(tick(2), tick(0, 'simulated'), tick(3).replace('2026', '2126'), tick(1));
    const { feed, sent } = await start({ replay: [file], speed: 'max' });
    expect(await feed.finished).toBe(3);
    expect(sent.flat()).toMatchObject([
      { last: 20, origin: 'simulated' },
      { last: 21, origin: 'replay' },
      { last: 22, origin: 'replay' },
    ]);
    expect(feed.reports[0].skipped).toMatchObject([{ reason: 'future-dated', lines: [4] }]);
  });

  it('sends nothing more until the sink has taken what it has', async () => {
    let [inFlight, most] = [0, 0];
    const send = async () => {
      most = Math.max(most, ++inFlight);
      await new Promise((resolve) => setTimeout(resolve, 50));
      inFlight -= 1;
    };
    const { feed, sent } = await start(
      { replay: [fileOf(tick(0), tick(1), tick(2))], speed: 6000 },
      { send },
    );
    await feed.finished;
    expect({ steps: sent.length, most }).toEqual({ steps: 3, most: 1 });
  });

  it('stops in the middle of a wait', async () => {
    const { feed, sent } = await start({ replay: [fileOf(tick(0), tick(4))], speed: 0.001 });
    await eventually('the first quote', () => sent.length);
    await feed.stop();
    expect(await feed.finished).toBe(1);
  });

  it('does not start on a file that it cannot use', async () => {
    await expect(start({ replay: [fileOf('nonsense')] })).rejects.toMatchObject({
      name: 'InputError',
    });
  });

  it('says why it has failed', async () => {
    const send = () => Promise.reject(new Error('The disk is full.'));
    const { feed } = await start({ replay: [fileOf(tick(0))] }, { send });
    await expect(feed.finished).rejects.toThrow('disk');
    await setImmediate();
    expect(feed.problems()).toEqual(['The feed has failed: The disk is full.']);
  });

  it.skipIf(lacksRealData())("sends each of a real day's 14 times as one step", async () => {
    const replay = [realData('vendor/cboe-datashop-2021-04-26.csv')];
    const { feed, sent } = await start({ replay, speed: 60_000 });
    await feed.finished;
    expect(sent.map((quotes) => new Set(quotes.map(({ time }) => time)).size)).toEqual(
      Array(14).fill(1),
    );
  });
});

describe('the simulated market', () => {
  it('follows the wall clock through a close and a step back, and never passes it', async () => {
    const times = ['20:59:58', '20:59:59', '21:00:01', '20:59:00', '21:00:05'].map((clock) =>
      Date.parse(`2026-03-05T${clock}Z`),
    );
    let [reads, time] = [0, 0];
    const now = () => (time = times[Math.min(reads++, times.length - 1)]);
    const faults: unknown[] = [];
    const send = async (quotes: readonly Quote[]) => {
      faults.push(
        ...quotes.filter(
          (quote) => quote.time > time || !parseEventText(formatEvent(quote), time).quote,
        ),
      );
    };
    const { sent } = await start({}, { now, send });
    await eventually('the last time', () =>
      sent.at(-1)?.some((quote) => quote.time === times.at(-1)),
    );
    expect(faults).toEqual([]);
    expect(new Set(sent.flat().map(({ origin }) => origin))).toEqual(new Set(['simulated']));
    expect(sent.flat()).toContainEqual(
      expect.objectContaining({ kind: 'settlement', date: '2026-03-05' }),
    );
  });
});

describe('a pipe of events', () => {
  const line = (ts: string, last: number) =>
    `${JSON.stringify({ ts, kind: 'index', symbol: 'VIX', last })}\n`;

  it('sends each line while the pipe is open, hours later too, and stops when told', async () => {
    const pipe = new PassThrough();
    let time = Date.parse('2026-03-05T15:00:00Z');
    pipe.write(line('2026-03-04T15:00:00Z', 19) + line('2026-03-05T15:00:00Z', 20));
    const { feed, sent } = await start({ replay: ['-'] }, { pipe, now: () => time });
    await eventually('the first lines', () => sent.flat().length === 2);

    time = Date.parse('2026-03-05T20:00:00Z');
    const later = line('2026-03-05T20:00:00Z', 21);
    pipe.write(`oops\n${later.slice(0, 20)}`);
    await eventually('the bad line', () => feed.reports[0].skipped.length === 1);
    pipe.write(later.slice(20));
    await eventually('the later line', () => sent.flat().length === 3);
    expect(sent.flat().map(({ origin }) => origin)).toEqual(['replay', undefined, undefined]);
    expect(feed.reports[0].skipped).toMatchObject([{ reason: 'malformed', lines: [3] }]);

    await feed.stop();
    expect(await feed.finished).toBe(3);
  });

  it('ends with the pipe', async () => {
    const pipe = new PassThrough().end(line('2026-03-05T15:00:00Z', 20).trim());
    const { feed } = await start({ replay: ['-'] }, { pipe });
    expect(await feed.finished).toBe(1);
  });
});

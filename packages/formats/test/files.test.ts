import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Quote } from '@vixd/market';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import {
  readConfigFile,
  readPositionRows,
  readQuoteFiles,
  readRates,
  readSettlements,
  sortByTime,
} from '../src/files/index.ts';
import type { ReadOptions } from '../src/read-options.ts';
import { zipOf } from './zip-writer.ts';

const folder = mkdtempSync(join(tmpdir(), 'vixd-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, content: string | Buffer) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

async function read(path: string, options?: ReadOptions) {
  const { batches, reports } = readQuoteFiles([path], options);
  const prices = [];
  for await (const batch of batches) prices.push(...batch.map((quote) => quote.last));
  return { prices, reports };
}

const settled = (day: number, price: number) =>
  `Trade Date,Futures,Settle\n2026-01-${day},G (Feb 2026),${price}\n`;
const [FIRST, SECOND] = [settled(13, 17.5), settled(14, 18.5)];

describe('archives', () => {
  it.each([
    ['gzip', gzipSync(FIRST + SECOND)],
    ['two gzips joined', Buffer.concat([gzipSync(FIRST), gzipSync(SECOND)])],
    ['zip', zipOf({ 'a.csv': FIRST, 'b/': '', 'b/b.csv': SECOND, '__MACOSX/._a.csv': '\0\x05' })],
    ['an uncompressed zip', zipOf({ 'a.csv': FIRST + SECOND }, { stored: true })],
    ['a zip of archives', zipOf({ 'a.gz': gzipSync(FIRST), 'b.zip': zipOf({ 'b.csv': SECOND }) })],
  ])('reads %s by its content, whatever its name', async (_, bytes) => {
    expect((await read(save('download.txt', bytes))).prices).toEqual([17.5, 18.5]);
  });

  it("passes over a zip's other files, and says so", async () => {
    const { prices, reports } = await read(
      save('a.zip', zipOf({ README: 'Hello', 'a.csv': FIRST })),
    );
    expect(prices).toEqual([17.5]);
    expect(reports[0].passedOver).toMatch(/a.zip\/README has no header/);
  });

  const altered = zipOf({ 'a.csv': FIRST }, { stored: true })
    .toString('latin1')
    .replace('17.5', '71.5');
  it.each([
    ['a gzip that is cut short', () => gzipSync(FIRST).subarray(0, -12), /damaged or unfinished/],
    ['a zip that is cut short', () => zipOf({ 'a.csv': FIRST }).subarray(0, -30), /damaged/],
    ['a zip with a changed byte', () => Buffer.from(altered, 'latin1'), /damaged/],
    ['an empty zip', () => zipOf({}), /no usable file/],
    ['a workbook', () => zipOf({ 'xl/workbook.xml': '<workbook/>' }), /Save the sheet as CSV/],
    ['gzips without end', () => gzipSync(gzipSync(gzipSync(gzipSync(FIRST)))), /3 times over/],
    ['a zip that swells', () => zipOf({ 'a.csv': Buffer.alloc(70e6, '\n') }), /more than \d+ MiB/],
    [
      'a gzip that swells',
      () => gzipSync(Buffer.alloc(70e6, `${' '.repeat(999)}\n`)),
      /more than 64 MiB/,
    ],
  ])('refuses %s', async (_, bytes, message) => {
    await expect(read(save('bad', bytes()))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  it('unpacks positions and configuration too', async () => {
    const positions = await readPositionRows(
      save('p.zip', zipOf({ 'p.csv': 'symbol,quantity\nVXX,5\n' })),
    );
    expect(positions.rows).toEqual([{ symbol: 'VXX', quantity: 5, line: 2 }]);
    expect(await readConfigFile(save('c.gz', gzipSync('a: 1')))).toEqual({ a: 1 });
  });
});

it("says what it assumed about a configuration's code page, unless that is named", async () => {
  const path = save('desk.yml', Buffer.from('name: \xC4\xE0', 'latin1'));
  const notes: string[] = [];
  const note = (text: string) => notes.push(text);
  expect(await readConfigFile(path, undefined, { note })).toEqual({ name: 'Äà' });
  expect(await readConfigFile(path, undefined, { note, encoding: 'windows-1251' })).toEqual({
    name: 'Да',
  });
  expect(notes).toEqual([expect.stringContaining('Windows-1252')]);
});

describe('paths', () => {
  it("reads a folder's settlements oldest first, and passes over the rest", async () => {
    save('vx/a.csv', SECOND);
    save('vx/older/b.csv.gz', gzipSync(FIRST));
    save('vx/notes.txt', 'Downloaded on Tuesday');
    const passed: unknown[] = [];
    const settlements = await readSettlements(join(folder, 'vx'), {
      onReport: ({ passedOver }) => passedOver && passed.push(passedOver),
    });
    expect(settlements.map(({ date }) => date)).toEqual(['2026-01-13', '2026-01-14']);
    expect(passed).toHaveLength(1);
  });

  it('names a missing file, and a file of the wrong kind', async () => {
    await expect(read(join(folder, 'absent.csv'))).rejects.toThrow(/absent.csv does not exist/);
    await expect(readRates(save('s.csv', FIRST))).rejects.toThrow(/no rates.*as settlements/);
    await expect(readPositionRows(folder)).rejects.toThrow(/is not a file/);
  });

  it('refuses rows from the future by the real clock', async () => {
    const path = save('future.csv', FIRST + 'Trade Date,Futures,Settle\n2150-01-13,VXG2150,9\n');
    expect((await read(path)).reports[0].skipped).toMatchObject([{ reason: 'future-dated' }]);
  });

  it('reports progress through the file, and 1 only at the end', async () => {
    const shares: number[] = [];
    await read(save('long.csv', FIRST.repeat(5000)), { onProgress: (share) => shares.push(share) });
    expect(shares.some((share) => share > 0.3 && share < 0.7)).toBe(true);
    expect(shares.indexOf(1)).toBe(shares.length - 1);
  });
});

describe('sorting by time', () => {
  it('agrees with a stable sort in memory, however little it may hold', async () => {
    const batch = fc.array(fc.nat(30), { maxLength: 700, size: 'max' });
    const property = fc.asyncProperty(
      fc.array(batch, { maxLength: 6 }),
      fc.integer({ min: 1, max: 1500 }),
      async (times, held) => {
        let last = 0;
        const given = times.map((part) =>
          part.map((time): Quote => ({ kind: 'index', symbol: 'VIX', time, last: ++last })),
        );
        const sorted = await sortByTime(
          (async function* () {
            yield* given;
          })(),
          held,
        );
        const order = [];
        for await (const quotes of sorted.batches) order.push(...quotes.map((quote) => quote.last));
        await sorted.close();
        expect(order).toEqual(
          given
            .flat()
            .toSorted((a, b) => a.time - b.time)
            .map((quote) => quote.last),
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

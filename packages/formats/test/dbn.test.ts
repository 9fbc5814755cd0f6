import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lacksRealData, realData } from '@vixd/testing';
import fc from 'fast-check';
import { decompress } from 'fzstd';
import { afterAll, describe, expect, it } from 'vitest';
import { readHistoryFiles } from '../src/files/index.ts';
import { BadDbn, DbnDecoder } from '../src/index.ts';
import { book, mapping, metadata, notice, statistic, trade } from './dbn-writer.ts';
import { MARKET, read, sourceOf } from './samples.ts';

const SEEDED = { seed: 20260305, numRuns: 300 };
const TIME = Date.parse(MARKET[0].ts);
const DAY = { from: '2026-03-05', until: '2026-03-06' };
const decode = (...pieces: Uint8Array[]) => {
  const decoder = new DbnDecoder();
  return pieces.flatMap((piece) => [...decoder.push(piece)]);
};
const named = (...symbols: string[]) =>
  metadata(
    'OPRA.PILLAR',
    symbols.map((symbol, index) => ({ symbol, id: index + 1, ...DAY })),
  );

const CHAIN = Buffer.concat([
  named(
    'VIX   260318C00020000',
    'VIX   260318P00020000',
    'VIXW  260401C00012500',
    'VIXW  260401P00012500',
  ),
  book(1, TIME, { bid: 1.5, ask: 1.6 }),
  book(2, TIME, { bid: 1.35, ask: 1.45 }),
  book(3, TIME, { bid: 8.1, ask: 8.4 }),
  book(4, TIME, { ask: 0.05 }),
]);
const INDEX = Buffer.concat([metadata('DBIX.CORE'), mapping(1, 'VIX'), trade(1, TIME, 19.4)]);

describe('the DBN decoder', () => {
  const price = fc.option(
    fc.integer({ min: -1e6, max: 1e8 }).map((value) => value / 1e4),
    { nil: undefined },
  );
  const books = fc.array(
    fc.record({ id: fc.nat(2 ** 32 - 1), time: fc.nat(4e12), bid: price, ask: price }),
  );

  it('gives the same exact prices however the stream is cut', () => {
    const property = fc.property(books, fc.array(fc.nat(1200)), (sent, cuts) => {
      const bytes = Buffer.concat([
        named('VXX'),
        ...sent.map((one) => book(one.id, one.time, one)),
      ]);
      const ends = [0, ...cuts.toSorted((a, b) => a - b), Infinity];
      const pieces = ends.slice(1).map((end, index) => bytes.subarray(ends[index], end));
      const expected = sent.map((one) => ({ type: 'book', mayBeWrong: false, ...one }));
      expect(decode(...pieces).slice(1)).toEqual(expected);
    });
    fc.assert(property, SEEDED);
  });

  it('meets damaged bytes with its own error or none', () => {
    const whole = Buffer.concat([
      CHAIN,
      INDEX,
      statistic(1, TIME, DAY.from, 1),
      notice('error', 4, 'No'),
    ]);
    const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1 });
    const property = fc.property(changes, fc.uint8Array({ maxLength: 400 }), (spots, tail) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of spots) bytes[at] = value;
      try {
        decode(bytes, tail);
      } catch (error) {
        expect(error).toBeInstanceOf(BadDbn);
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });

  it.each([
    ['DBN\x03\xFF\xFF\xFF\xFF', 'the limit is'],
    ['DBN\x04\0\0\0\0', 'version 4'],
    ['success=1\n', 'does not start as DBN'],
  ])('refuses %j before holding any more', (start, fault) => {
    expect(() => decode(Buffer.from(start, 'latin1'))).toThrow(fault);
  });
});

describe('a DBN file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-dbn-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const readSaved = (bytes: Buffer) => {
    writeFileSync(join(folder, 'saved'), bytes);
    return readHistoryFiles([join(folder, 'saved')]);
  };
  const future = { kind: 'future', symbol: 'VX', expiry: '2026-03-18' };

  it('gives the market, alone or joined to another', async () => {
    expect((await read([CHAIN, INDEX])).events).toEqual(MARKET);
    expect((await read(sourceOf(Buffer.concat([CHAIN, INDEX]), 7))).events).toEqual(MARKET);
    await expect(read(CHAIN)).rejects.toThrow('--spot');
  });

  it('reads a number as the instrument that it meant on that day', async () => {
    const { events, skipped } = await read(
      Buffer.concat([
        metadata('XCBF.PITCH', [
          { symbol: 'VX/H6', id: 1, ...DAY },
          { symbol: 'VX/J6', id: 1, from: '2026-03-06', until: '2026-03-07' },
        ]),
        ...[0, 1, 4].map((days) => book(1, TIME + days * 86_400_000, { bid: 20, ask: 21 })),
      ]),
    );
    expect(events.map(({ expiry }) => expiry)).toEqual(['2026-03-18', '2026-04-15']);
    expect(skipped).toMatchObject([{ count: 1, detail: expect.stringContaining('does not name') }]);
  });

  it('keeps the closing quote, and takes no trade or spread for a quote', async () => {
    const { events, skipped } = await read(
      Buffer.concat([
        named('VX/H6', 'VX/H6:1:S - VX/J6:1:B'),
        book(1, TIME, { bid: 20, ask: 20.05 }),
        trade(1, TIME + 1, 20),
        book(2, TIME, { bid: -0.5, ask: -0.4 }),
        book(1, TIME + 1000, {}),
        book(1, TIME + 2000, { bid: 2, ask: 3, flags: 4 }),
        book(1, Date.parse('2026-03-05T22:00:01Z'), { bid: 20 }),
        book(1, Date.parse('2026-03-05T22:00:02Z'), {}),
      ]),
    );
    expect(events).toEqual([
      { ts: MARKET[0].ts, ...future, bid: 20, ask: 20.05 },
      { ts: '2026-03-05T19:20:01.000Z', ...future },
      { ts: '2026-03-05T19:20:02.000Z', ...future },
    ]);
    expect(skipped).toMatchObject([{ reason: 'other-underlying', count: 1 }]);
  });

  it('dates a settlement in UTC, and passes over one from before the close', async () => {
    const late = Date.parse('2026-03-05T21:05:00Z');
    const { events } = await read(
      Buffer.concat([
        named('VX/H6'),
        statistic(1, TIME, '2026-03-05', 19),
        statistic(1, late, '2026-03-05', 20.1234),
        statistic(1, late, '2026-03-05', 25, 5),
      ]),
    );
    const close = { ts: '2026-03-05T21:00:00.000Z', date: '2026-03-05', last: 20.1234 };
    expect(events).toEqual([{ ...future, kind: 'settlement', ...close }]);
  });

  it('keeps what came before a cut, and says so', async () => {
    const { accepted, skipped } = await read(CHAIN.subarray(0, -10), { spot: ['19.4'] });
    expect([accepted, skipped[0].reason]).toEqual([3, 'torn']);
  });

  it('is read from zstd, unless that is cut short or unpacks without end', async () => {
    const block = (size: number, type: number, isLast: number) =>
      Buffer.from(new Uint32Array([(size << 3) | (type << 1) | isLast]).buffer, 0, 3);
    const start = [Buffer.from('28b52ffd0038', 'hex'), block(CHAIN.length, 0, 0), CHAIN];
    const packed = Buffer.concat([...start, block(0, 0, 1)]);
    expect((await readSaved(packed)).quotes).toHaveLength(4);
    await expect(readSaved(packed.subarray(0, -40))).rejects.toThrow('damaged or unfinished');
    const vast = Buffer.from('28b52ffd00a0010000', 'hex');
    await expect(readSaved(vast)).rejects.toThrow('Unpack it first');
    const run = Buffer.concat([block(131_072, 1, 0), Buffer.from([255])]);
    const endless = Buffer.concat([...start, ...Array(20_000).fill(run)]);
    await expect(readSaved(endless)).rejects.toThrow('which is the limit');
  });
});

describe.skipIf(lacksRealData())("Databento's samples", () => {
  const sample = (name: string) => realData(`feeds/databento/${name}`);
  const price = (text: string) =>
    text === '9223372036854775807' ? undefined : Number(`${text}e-9`);
  const time = (text: string) => Number(text.slice(0, -6));
  const date = (text: string) => new Date(time(text)).toISOString().slice(0, 10);

  function expected(line: string) {
    const { hd, levels, ...fields } = JSON.parse(line);
    const header = { id: hd.instrument_id, time: time(fields.ts_recv ?? hd.ts_event) };
    if (levels) {
      return {
        ...header,
        type: 'book',
        bid: price(levels[0].bid_px),
        ask: price(levels[0].ask_px),
      };
    }
    if (hd.rtype === 0) return { ...header, type: 'trade', price: price(fields.price) };
    if (hd.rtype === 32 || hd.rtype === 33) return { type: 'trade', price: price(fields.close) };
    if (hd.rtype === 22) return { ...header, type: 'mapping', symbol: fields.stype_out_symbol };
    if (hd.rtype === 19) {
      return { ...header, type: 'mapping', symbol: fields.raw_symbol };
    }
    if (fields.stat_type !== 3) return { id: header.id, type: 'other' };
    return { ...header, type: 'settlement', price: price(fields.price), date: date(fields.ts_ref) };
  }

  it.each([
    ...['opra.cbbo-1s', 'opra.definition', 'opra.statistics'],
    ...['glbx.bbo-1s', 'glbx.trades', 'equs.bbo-1s', 'live-session'],
  ])("%s decodes as the vendor's decoder has it", (name) => {
    const lines = readFileSync(sample(`${name}.expected.jsonl`), 'utf8')
      .trim()
      .split('\n');
    const records = decode(decompress(readFileSync(sample(`${name}.dbn.zst`))));
    expect(records.slice(1)).toMatchObject(lines.map(expected));
  });

  it("dates an ES future as its exchange's definition does", async () => {
    const { quotes } = await readHistoryFiles([sample('live-session.dbn.zst')], {
      underlying: ['ES'],
    });
    expect(quotes[0]).toMatchObject({
      kind: 'future',
      symbol: 'ES',
      expiry: date('1734705000000000000'),
    });
  });

  it('gives an option by the name in its metadata', async () => {
    const options = { underlying: ['AAPL'] };
    const { quotes } = await readHistoryFiles([sample('opra.cbbo-1s.dbn.zst')], options);
    const call = { symbol: 'AAPL', expiry: '2025-02-21', strike: 250, right: 'C' };
    expect(quotes[0]).toEqual({
      kind: 'option',
      ...call,
      time: 1740061801000,
      bid: 0.1,
      ask: 0.25,
    });
    await expect(readHistoryFiles([sample('opra.definition.dbn.zst')])).rejects.toThrow(
      'no quotes',
    );
  });
});

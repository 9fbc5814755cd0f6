import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { readRecords } from '../src/kafka/fetched-records.ts';

const require = createRequire(import.meta.url);
const { RecordBatch } = require('kafkajs/src/protocol/recordBatch/v0');
const Record = require('kafkajs/src/protocol/recordBatch/record/v0');
const crc32c = require('kafkajs/src/protocol/recordBatch/crc32C');

async function batch(firstOffset: number, values: string[], options = {}): Promise<Buffer> {
  const records = values.map((value, offsetDelta) => Record({ value, offsetDelta }));
  const lastOffsetDelta = values.length - 1;
  return (await RecordBatch({ firstOffset, lastOffsetDelta, records, ...options })).buffer;
}

function resealed(bytes: Buffer): Buffer {
  bytes.writeUInt32BE(crc32c(bytes.subarray(21)), 17);
  return bytes;
}

const by = (producerId: number) => ({ producerId, transactional: true });

async function marker(offset: number, producerId: number, type: 'abort' | 'commit') {
  const key = Buffer.from([0, 0, 0, type === 'abort' ? 0 : 1]);
  const bytes = await batch(offset, [''], { ...by(producerId), records: [Record({ key })] });
  bytes[22] |= 0x20;
  return resealed(bytes);
}

/** Fetches as a consumer does until the end, each time from the batch that holds its offset. */
async function consume(log: [last: number, bytes: Buffer][], from = 0, abortedTransactions = []) {
  const highWatermark = log.at(-1)![0] + 1;
  const seen = [];
  while (from < highWatermark) {
    const bytes = Buffer.concat(log.filter(([last]) => last >= from).map(([, one]) => one));
    const records = await readRecords({ bytes, from, highWatermark, abortedTransactions });
    expect(records[0].offset).toBe(String(from));
    for (const { value, damage, isControlRecord } of records) {
      if (!isControlRecord) seen.push(damage ? [damage.first, damage.last] : String(value));
    }
    from = Number(records.at(-1)!.offset) + 1;
  }
  return seen;
}

describe('overlapping transactions', () => {
  const aborted = [
    { producerId: '2', firstOffset: '1' },
    { producerId: '1', firstOffset: '0' },
  ];

  it.each([0, 1, 2, 3])('give only what was committed, read from offset %i', async (from) => {
    const batches = await Promise.all([
      batch(0, ['a'], by(1)),
      batch(1, ['b'], by(2)),
      batch(2, ['a again'], by(1)),
      batch(3, ['plain']),
      marker(4, 2, 'abort'),
      marker(5, 1, 'abort'),
      batch(6, ['committed'], by(1)),
      marker(7, 1, 'commit'),
    ]);
    expect(await consume([...batches.entries()], from, aborted)).toEqual(['plain', 'committed']);
  });
});

describe('a damaged batch', () => {
  const [before, after] = [batch(0, ['a', 'b']), batch(5, ['f'])];

  it.each([0, 1])(
    'costs only itself, whichever byte is wrong (compression %i)',
    async (compression) => {
      const whole = await batch(2, ['c', 'd', 'e'], { compression });
      for (let at = 0; at < whole.length; at++) {
        // The broker needs the length to find the next batch.
        if (at >= 8 && at < 12) continue;
        const damaged = Buffer.from(whole);
        damaged[at] ^= 0x04;
        // Nothing reads the leader's epoch or, once the checksum is right, the format's number.
        const middle = at >= 12 && at < 17 ? ['c', 'd', 'e'] : [[2, 4]];
        const log = [
          [1, await before],
          [4, damaged],
          [5, await after],
        ];
        expect(await consume(log), `byte ${at}`).toEqual(['a', 'b', ...middle, 'f']);
      }
    },
  );

  it('is passed at the end of the log too', async () => {
    const damaged = await batch(2, ['c', 'd', 'e']);
    damaged[damaged.length - 2] ^= 1;
    expect(
      await consume([
        [1, await before],
        [4, damaged],
      ]),
    ).toEqual(['a', 'b', [2, 4]]);
  });

  it('may have a right checksum and still not decompress', async () => {
    const damaged = await batch(2, ['c', 'd', 'e'], { compression: 1 });
    damaged.fill(0, 61);
    const log = [
      [1, await before],
      [4, resealed(damaged)],
      [5, await after],
    ];
    expect(await consume(log)).toEqual(['a', 'b', [2, 4], 'f']);
  });
});

it('takes neither a batch that the broker cut short nor a compacted gap for damage', async () => {
  const thinned = await batch(10, ['a'], { lastOffsetDelta: 4 });
  const bytes = Buffer.concat([thinned, (await batch(20, ['b'])).subarray(0, 40)]);
  const records = await readRecords({ bytes, from: 3, highWatermark: 21, abortedTransactions: [] });
  expect(records.map(({ offset, isControlRecord }) => [offset, isControlRecord])).toEqual([
    ['3', true],
    ['10', false],
    ['14', true],
  ]);
});

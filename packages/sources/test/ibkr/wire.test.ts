import { readdirSync, readFileSync } from 'node:fs';
import { lacksRealData, realData } from '@vixd/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BadFrame, decodeMessage, FrameReader } from '../../src/ibkr/wire.ts';

const SEEDED = { seed: 20260305, numRuns: 300 };

function frame(fields: string[]) {
  const body = Buffer.from(fields.map((field) => `${field}\0`).join(''));
  return Buffer.concat([Buffer.from(body.length.toString(16).padStart(8, '0'), 'hex'), body]);
}

describe("the gateway's frames", () => {
  const field = fc.string({ unit: 'grapheme' }).filter((text) => !text.includes('\0'));

  it('are the same however the stream is cut', () => {
    const property = fc.property(fc.array(fc.array(field)), fc.array(fc.nat(500)), (sent, cuts) => {
      const [bytes, reader] = [Buffer.concat(sent.map(frame)), new FrameReader()];
      const ends = [0, ...cuts.toSorted((a, b) => a - b), Infinity];
      const read = ends
        .slice(1)
        .flatMap((end, at) => [...reader.push(bytes.subarray(ends[at], end))]);
      expect(read).toEqual(sent);
    });
    fc.assert(property, SEEDED);
  });

  it('have a limit, which another protocol meets at once', () => {
    expect(() => [...new FrameReader().push(Buffer.from('HTTP'))]).toThrow(BadFrame);
  });

  it('decode without NaN, or are refused', () => {
    const code = fc.constantFrom(1, 2, 4, 10, 15, 17, 52, 58, 61, 75, 76).map(String);
    const numeric = fc.oneof(fc.nat(3), fc.integer(), fc.double()).map(String);
    const rest = fc.array(fc.oneof({ arbitrary: numeric, weight: 12 }, field), {
      maxLength: 60,
      size: 'max',
    });
    const property = fc.property(code, rest, (first, others) => {
      let message;
      try {
        message = decodeMessage([first, ...others]);
      } catch (error) {
        return error instanceof BadFrame;
      }
      let hasNaN = false;
      JSON.stringify(message, (_, value) => ((hasNaN ||= Number.isNaN(value)), value));
      return !hasNaN;
    });
    fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });

  it('are written in one place, from the list that has no order in it', () => {
    const folder = new URL('../../src/ibkr/', import.meta.url);
    const read = (name: string) => readFileSync(new URL(name, folder), 'utf8');
    const writes = readdirSync(folder).flatMap(
      (name) => read(name).match(/socket\.(?:write|end)\(.*/gi) ?? [],
    );
    expect(writes).toEqual(['socket.write(greeting());', 'socket.write(encodeRequest(request));']);
    const list = /^function fieldsOf.*?^}/ms.exec(read('wire.ts'))[0];
    const codes = [...list.matchAll(/return\s*\[?\s*([^,]*)/g)].map(([, code]) => Number(code));
    expect(codes.sort((a, b) => a - b)).toEqual([1, 2, 9, 20, 49, 59, 61, 71, 78]);
  });
});

describe.skipIf(lacksRealData())('frames from a real gateway', () => {
  const samples = (name: string) =>
    readFileSync(realData(`feeds/ibkr/${name}.jsonl`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).fields);

  it('give a share and its delayed ticks', () => {
    const [error, contract, ...others] = samples('frames-v200');
    // They were sent at version 200, which has one field fewer in an error and one more in a contract.
    const frames = [error.toSpliced(1, 0, '2'), contract.toSpliced(5, 1), ...others];
    expect(frames.map(decodeMessage)).toMatchObject([
      { type: 'error', id: -1, code: 2104, text: 'Market data farm connection is OK:usfarm' },
      {
        id: 1001,
        expiry: undefined,
        contract: { conId: 265598, localSymbol: 'AAPL', secType: 'STK' },
      },
      { type: 'end', id: 1001 },
      { type: 'dataType', id: 1001, dataType: 3 },
      { type: 'price', id: 1001, tick: 68, price: 255.45, size: 200 },
      { type: 'size', id: 1001, tick: 74, size: 312894 },
      { type: 'other' },
    ]);
  });

  it('give a future whose last day has a time', () => {
    const future = { conId: 620731015, localSymbol: 'ESM5', tradingClass: 'ES', multiplier: 50 };
    expect(decodeMessage(samples('future-details')[0])).toMatchObject({
      expiry: '2025-06-20',
      contract: { ...future, exchange: 'CME', lastTradeDate: '2025-06-20' },
    });
  });
});

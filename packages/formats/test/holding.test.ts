import { describe, expect, it } from 'vitest';
import { readPositions } from '../src/index.ts';
import { sourceOf } from './samples.ts';

async function read(...lines: string[]) {
  const { rows, rejected } = await readPositions(sourceOf(lines.join('\n')), {});
  return {
    held: rows.map(({ symbol, quantity }) => [symbol, quantity]),
    reasons: rejected.map(({ reason }) => reason),
  };
}

describe("a broker's position file", () => {
  it('is short where its side says so, with or without a minus sign', async () => {
    const { held, reasons } = await read(
      'Symbol,Long/Short,Qty',
      ...['VXH6,Sell,10', 'VXJ6,short,-2', 'VXX,Buy,5', 'VXZ,,-1', 'VXK6,Long,-3', 'VXM6,flat,1'],
    );
    expect(held).toEqual([
      ['VXH6', -10],
      ['VXJ6', -2],
      ['VXX', 5],
      ['VXZ', -1],
    ]);
    expect(reasons).toEqual([
      'a long position cannot be -3',
      'side must be long or short, not "FLAT"',
    ]);
  });

  it("holds the option or the future that its columns spell, never the ticker's notes", async () => {
    const { held, reasons } = await read(
      'ticker,expiry,strike,type,shares',
      'VXX,2026-03-20,30.5,Call,10',
      'VX,2026-03-18,,Future,-2',
      'VXX,,0,Stock,100',
      'VIX260318P00020000,2026-03-18,20,Option,1',
      'VXX,2026-03-20,30,,1',
    );
    expect(held).toEqual([
      ['VXX260320C00030500', 10],
      ['VX 2026-03-18', -2],
      ['VXX', 100],
      ['VIX260318P00020000', 1],
    ]);
    expect(reasons).toEqual([
      expect.stringMatching(/^an option on VXX needs .*no column gives a right/),
    ]);
  });
});

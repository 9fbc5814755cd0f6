import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { readHistoryFiles } from '../src/files/index.ts';

const root = mkdtempSync(join(tmpdir(), 'vixd-history-'));
afterAll(() => rmSync(root, { recursive: true }));

function read(files) {
  const folder = mkdtempSync(join(root, 'days-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return readHistoryFiles([folder]);
}

const time = Date.parse('2026-03-13T20:00Z');

describe('history files', () => {
  it.each([
    ['a.csv', 'Date,VVIX\n03/13/2026,91.5\n', { kind: 'index', symbol: 'VVIX', last: 91.5 }],
    ['a.csv', 'date;UVXY;SVIX\n13.03.2026;;24,5\n', { kind: 'etp', symbol: 'SVIX', last: 24.5 }],
    ['^vvix.csv', 'Date,Open,Close\n2026-03-13,1,91.5\n', { symbol: 'VVIX', last: 91.5 }],
    ['a.csv', 'date,symbol,close\n2026-03-13,VXX,30\n', { kind: 'etp', symbol: 'VXX', last: 30 }],
    ['SPY.csv', 'Date,Close\n2026-03-13,500\n', { kind: 'etp', symbol: 'SPY', last: 500 }],
    ['a.csv', 'Date,SPY\n2026-03-13,500\n', { kind: 'etp', symbol: 'SPY', last: 500 }],
    ['a.csv', 'Date,SPX\n2026-03-13,5000\n', { kind: 'index', symbol: 'SPX', last: 5000 }],
    ['^spx.csv', 'Date,Close\n2026-03-13,5000\n', { kind: 'index', symbol: 'SPX', last: 5000 }],
    ['etp-nav.csv', 'date,VXX\n2026-03-13,30\n', { kind: 'nav', date: '2026-03-13', last: 30 }],
  ])('give the closes in %s: %j', async (name, text, quote) => {
    expect((await read({ [name]: text })).quotes).toMatchObject([{ time, ...quote }]);
  });

  it('name those in a folder that say too little, and keep the rest', async () => {
    const { quotes, reports } = await read({
      'chain.csv': 'strike,right,bid,ask\n20,C,1,1.1\n',
      'closes.csv': 'Date,Close\n2026-03-13,30\n',
      'notes.txt': 'Nothing to see\n',
      'vvix.csv': 'Date,VVIX\n2026-03-13,91.5\n',
    });
    expect(quotes).toHaveLength(1);
    expect(reports.flatMap(({ passedOver }) => passedOver ?? [])).toEqual([
      expect.stringMatching(/chain.csv has no quote time/),
      expect.stringMatching(/closes.csv does not say whose closes/),
      expect.stringMatching(/notes.txt has no header/),
    ]);
  });
});

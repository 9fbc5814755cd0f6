import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { sourcesOf } from '../src/going-back.ts';

it("puts a time alone on the market's last day, and not on a misdated quote's", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-at-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const future = (ts, expiry) => ({ ts, kind: 'future', symbol: 'VX', expiry, last: 20 });
  const events = [
    ...['2021-05-19', '2021-06-16'].map((expiry) => future('2021-04-26T20:00:00Z', expiry)),
    future('2021-04-28T14:00:00Z', '2021-07-21'),
  ];
  const file = join(folder, 'day.jsonl');
  writeFileSync(file, events.map((event) => JSON.stringify(event)).join('\n'));
  const { at } = await sourcesOf([file], { at: '10:30' }, {});
  expect(at).toBe(Date.parse('2021-04-26T14:30:00Z'));
});

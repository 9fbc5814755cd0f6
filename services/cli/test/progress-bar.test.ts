import { expect, it } from 'vitest';
import { progressBar } from '../src/progress-bar.ts';

function drawn(...updates: [time: number, share: number][]) {
  const writes: string[] = [];
  let now = 0;
  const update = progressBar({ columns: 26, write: (text) => writes.push(text) }, () => now);
  for (const [time, share] of updates) {
    now = time;
    update(share);
  }
  return writes.map((text) => text.replace('\r\u001B[K', ''));
}

it('draws nothing for a quick read', () => {
  expect(drawn([0, 0.1], [100, 0.9], [200, 1])).toEqual([]);
});

it('fits the terminal, redraws at a bounded rate, and leaves the line clear', () => {
  expect(drawn([0, 0], [400, 0.2], [410, 0.3], [600, 0.5], [700, 1])).toEqual([
    'Reading [##--------] 20%',
    'Reading [#####-----] 50%',
    '',
  ]);
});

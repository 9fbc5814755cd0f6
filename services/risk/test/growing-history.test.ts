import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ArchiveWriter } from '@vixd/archive';
import { calibrateSnapshot } from '@vixd/calibration';
import { loadDeskConfig, readHistory } from '@vixd/desk';
import { formatEvent, snapshotOf, standardCalendar as calendar } from '@vixd/market';
import { describe, expect, it, onTestFinished } from 'vitest';
import { growingHistory } from '../src/growing-history.ts';

const [FRONT, SECOND] = ['2026-09-16', '2026-10-21'];
const futures = (date, level, origin?) =>
  [FRONT, SECOND].map((expiry, rank) => {
    const time = calendar.closeTime(date) - 1000;
    return { kind: 'future', symbol: 'VX', expiry, time, last: level + rank, origin };
  });

async function openWriter() {
  const archive = mkdtempSync(join(tmpdir(), 'vixd-archive-'));
  onTestFinished(() => rmSync(archive, { recursive: true }));
  return { archive, writer: await ArchiveWriter.open(archive) };
}

describe('an archive as history', () => {
  it('gives a running daemon each new day, and never a simulated one', async () => {
    const { archive, writer } = await openWriter();
    const newest = growingHistory(undefined, { settings: { archive }, stamp: '' }, calendar);
    const record = (quotes) => (writer.addQuotes(quotes), writer.flush());
    await record([
      ...futures('2026-09-01', 40, 'simulated'),
      ...futures('2026-09-02', 41, 'simulated'),
    ]);
    expect(await newest()).toBeUndefined();
    await record([...futures('2026-09-02', 20), ...futures('2026-09-03', 22)]);
    const history = await newest();
    expect(history.days).toMatchObject([{ date: '2026-09-03' }]);
    expect(history.days[0].futures[0].move).toBeCloseTo(Math.log(1.1), 12);
    expect(await newest()).toBe(history);
    await record(futures('2026-09-04', 21));
    expect((await newest()).days.map(({ date }) => date)).toEqual(['2026-09-03', '2026-09-04']);
  });

  it('gives previous closes, from no later day and from no withdrawn settlement', async () => {
    const { archive, writer } = await openWriter();
    const [front, second] = futures('2026-09-02', 20);
    const settlement = { ...second, kind: 'settlement', date: '2026-09-02', last: 21.5 };
    writer.addQuotes([front, second, settlement, ...futures('2026-09-03', 30)]);
    await writer.close();
    const { closes } = await readHistory({ history: [archive] }, calendar);
    const setup = { desk: await loadDeskConfig(), calendar, now: () => 0, pastSettlements: closes };
    const previous = async (...others) => {
      const snapshot = snapshotOf([...futures('2026-09-03', 22), ...others]);
      const { curve } = await calibrateSnapshot(snapshot, setup);
      return curve.points.map(({ previousClose }) => previousClose);
    };
    expect(await previous()).toEqual([20, 21.5]);
    expect(await previous({ ...settlement, kind: 'withdrawal', of: 'settlement' })).toEqual([
      20, 21,
    ]);
  });

  it('leaves a close out from its withdrawal on, whichever source has either', async () => {
    const { archive, writer } = await openWriter();
    const [future] = futures('2026-09-02', 81);
    const wrong = { ...future, kind: 'settlement', date: '2026-09-02' };
    const time = calendar.closeTime('2026-09-09');
    const withdrawal = { ...wrong, kind: 'withdrawal', of: 'settlement', time };
    // A feed may send a close again, days later.
    writer.addQuotes([wrong, withdrawal, { ...wrong, time: time + 1 }]);
    await writer.close();
    const fileOf = (name, ...events) => {
      writeFileSync(join(archive, name), events.map(formatEvent).join('\n'));
      return join(archive, name);
    };
    const settled = async (history, at?) => {
      const { quotes, closes } = await readHistory({ history }, calendar, { at });
      expect(quotes.filter(({ kind }) => kind === 'settlement')).toEqual(closes);
      return closes.map((close) => [close.time, close.last]);
    };
    const both = fileOf('both.jsonl', wrong, withdrawal);
    for (const source of [archive, both]) {
      expect(await settled([source], time - 1)).toEqual([[wrong.time, 81]]);
      expect(await settled([source], time)).toEqual([]);
    }
    expect(await settled([archive, fileOf('close.jsonl', wrong)])).toEqual([]);
    const undo = { ...withdrawal, time: time + 2, undo: true };
    expect(await settled([fileOf('undo.jsonl', undo), both])).toEqual([[wrong.time, 81]]);
  });
});

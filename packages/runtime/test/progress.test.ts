import { describe, expect, it } from 'vitest';
import { Progress } from '../src/book/progress.ts';
import type { BookState } from '../src/book/state.ts';

/** A state at this time, in which ingest has just written and surveyed. */
function state(now: number, offset: number, end: number, more: Partial<BookState> = {}): BookState {
  const counts = { prunedAt: 0, slots: 0, accepted: 0, rejected: {}, receivedAt: now };
  const partitions = new Map([['p', { offset, end }]]);
  return { epoch: 'a', revision: now, surveyedAt: now, partitions, ...counts, ...more };
}

function level(): Progress {
  const progress = new Progress();
  progress.restart(state(0, 10, 10), 0);
  return progress;
}

function doubtAfter(progress: Progress, now: number, offset: number, end: number) {
  progress.observe(state(now, offset, end), now);
  return progress.doubt(now);
}

describe('whether the book is level with the log', () => {
  it('has no doubt of a busy feed that is always a little ahead', () => {
    const progress = level();
    for (let now = 100; now < 20_000; now += 100) {
      expect(doubtAfter(progress, now, now, now + 150)).toBeUndefined();
    }
  });

  it('doubts a partition whose events have waited over two seconds', () => {
    const progress = level();
    expect(doubtAfter(progress, 1000, 10, 50)).toBeUndefined();
    expect(doubtAfter(progress, 3100, 49, 90)).toMatch(/catching up/);
  });

  it('keeps doubting until the events that came during a backlog are read as well', () => {
    const progress = level();
    doubtAfter(progress, 1000, 10, 5000);
    expect(doubtAfter(progress, 5000, 5000, 6000)).toMatch(/catching up/);
    expect(doubtAfter(progress, 5500, 6000, 6100)).toBeUndefined();
  });

  it('gives no grace to unread events that it finds on reading the book', () => {
    const progress = new Progress();
    progress.restart(state(0, 0, 10), 0);
    expect(progress.doubt(0)).toMatch(/catching up/);
    expect(doubtAfter(progress, 1, 10, 10)).toBeUndefined();
  });

  it('doubts a silent ingest, and then the backlog that it comes back to', () => {
    const progress = level();
    expect(progress.doubt(6001)).toMatch(/ingest is down/);
    expect(doubtAfter(progress, 60_000, 10, 900)).toMatch(/catching up/);
  });

  it('doubts a book that was not surveyed lately, even if one partition is written to', () => {
    const progress = new Progress();
    progress.restart(state(0, 10, 10), 4000);
    progress.observe(state(4100, 20, 20, { surveyedAt: 0 }), 4100);
    expect(progress.doubt(4100)).toMatch(/not being read/);
    expect(doubtAfter(progress, 4200, 20, 20)).toBeUndefined();
  });

  it('gives a quiet ingest no grace once it is asked to reconsider', () => {
    const progress = level();
    progress.reconsider(2000);
    expect(progress.doubt(4000)).toBeUndefined();
    progress.reconsider(4000);
    expect(progress.doubt(4000)).toMatch(/not being read/);
  });

  it('doubts a rolled-back book that looks level, until ingest has surveyed the log', () => {
    const progress = level();
    doubtAfter(progress, 1000, 99, 99);
    progress.restart(state(500, 20, 20), 1500);
    expect(progress.doubt(1500)).toMatch(/lost recent quotes/);
    expect(doubtAfter(progress, 1600, 20, 99)).toMatch(/catching up/);
  });

  it('forgets the backlog of a log that nothing reads any more', () => {
    const progress = level();
    doubtAfter(progress, 1000, 10, 50);
    progress.observe(state(5000, 0, 0, { partitions: new Map() }), 5000);
    expect(progress.doubt(5000)).toBeUndefined();
  });
});

import { describe, expect, it } from 'vitest';
import { Progress } from '../src/quotes/progress.ts';
import type { StoreState } from '../src/quotes/state.ts';

/** A state at this time, in which ingest has just written and surveyed. */
function state(
  now: number,
  offset: number,
  end: number,
  more: Partial<StoreState> = {},
): StoreState {
  const counts = { prunedAt: 0, slots: 0, accepted: 0, rejected: {}, receivedAt: now };
  const partitions = new Map([['p', { offset, end }]]);
  return { epoch: 'a', revision: now, surveyedAt: now, partitions, ...counts, ...more };
}

function level(): Progress {
  const progress = new Progress();
  progress.restart(state(0, 10, 10), 0);
  return progress;
}

function staleAfter(progress: Progress, now: number, offset: number, end: number) {
  progress.observe(state(now, offset, end), now);
  return progress.staleReason(now);
}

describe('whether the quote store is level with the log', () => {
  it('has no staleReason of a busy feed that is always a little ahead', () => {
    const progress = level();
    for (let now = 100; now < 20_000; now += 100) {
      expect(staleAfter(progress, now, now, now + 150)).toBeUndefined();
    }
  });

  it('doubts a partition whose events have waited over two seconds', () => {
    const progress = level();
    expect(staleAfter(progress, 1000, 10, 50)).toBeUndefined();
    expect(staleAfter(progress, 3100, 49, 90)).toMatch(/catching up/);
  });

  it('keeps doubting until the events that came during a backlog are read as well', () => {
    const progress = level();
    staleAfter(progress, 1000, 10, 5000);
    expect(staleAfter(progress, 5000, 5000, 6000)).toMatch(/catching up/);
    expect(staleAfter(progress, 5500, 6000, 6100)).toBeUndefined();
  });

  it('gives no grace to unread events that it finds on reading the quote store', () => {
    const progress = new Progress();
    progress.restart(state(0, 0, 10), 0);
    expect(progress.staleReason(0)).toMatch(/catching up/);
    expect(staleAfter(progress, 1, 10, 10)).toBeUndefined();
  });

  it('doubts a silent ingest, and then the backlog that it comes back to', () => {
    const progress = level();
    expect(progress.staleReason(6001)).toMatch(/ingest is down/);
    expect(staleAfter(progress, 60_000, 10, 900)).toMatch(/catching up/);
  });

  it('doubts a quote store that was not surveyed lately, even if one partition is written to', () => {
    const progress = new Progress();
    progress.restart(state(0, 10, 10), 4000);
    progress.observe(state(4100, 20, 20, { surveyedAt: 0 }), 4100);
    expect(progress.staleReason(4100)).toMatch(/not being read/);
    expect(staleAfter(progress, 4200, 20, 20)).toBeUndefined();
  });

  it('gives a quiet ingest no grace once it is asked to reconsider', () => {
    const progress = level();
    progress.reconsider(2000);
    expect(progress.staleReason(4000)).toBeUndefined();
    progress.reconsider(4000);
    expect(progress.staleReason(4000)).toMatch(/not being read/);
  });

  it('doubts a rolled-back cache that looks level, until ingest has surveyed the log', () => {
    const progress = level();
    staleAfter(progress, 1000, 99, 99);
    progress.restart(state(500, 20, 20), 1500);
    expect(progress.staleReason(1500)).toMatch(/lost recent quotes/);
    expect(staleAfter(progress, 1600, 20, 99)).toMatch(/catching up/);
  });

  it('forgets the backlog of a log that nothing reads any more', () => {
    const progress = level();
    staleAfter(progress, 1000, 10, 50);
    progress.observe(state(5000, 0, 0, { partitions: new Map() }), 5000);
    expect(progress.staleReason(5000)).toBeUndefined();
  });
});

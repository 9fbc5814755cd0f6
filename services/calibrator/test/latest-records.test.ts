import { describe, expect, it } from 'vitest';
import { LatestRecords } from '../src/latest-records.ts';

const at = (minute) => `2024-12-16T17:${minute}:00.000Z`;
const curve = (minute, spot) => ({ asOf: at(minute), status: 'ok', reasons: [], notes: [], spot });
const failure = (minute) => ({
  ...curve(minute, null),
  status: 'unavailable',
  reasons: ['No bids.'],
});

function setUp() {
  const [shown, clock] = [[], { time: 0 }];
  const latest = new LatestRecords({
    now: () => clock.time,
    publish: (drafts) => shown.push(drafts.curve),
  });
  return { latest, shown, clock };
}

describe('the latest', () => {
  it('keeps the last good figures through a failure, stale and with their own time', () => {
    const { latest, shown } = setUp();
    for (const draft of [curve(10, 15), failure(11), failure(12), curve(13, 16)]) {
      latest.post({ curve: draft });
    }
    expect(shown).toEqual([
      curve(10, 15),
      { ...curve(10, 15), status: 'stale', reasons: ['No bids.'] },
      curve(13, 16),
    ]);
  });

  it('says in each record that week-old quotes are taken as a replay, while they are', () => {
    const { latest, shown } = setUp();
    latest.post({ curve: curve(10, 15) });
    latest.setBehind(undefined, ['Taken as a replay.']);
    latest.setBehind(undefined, []);
    expect(shown.map(({ notes }) => notes)).toEqual([[], ['Taken as a replay.'], []]);
  });

  it('lets real figures replace later simulated ones at once, and drops the rest', () => {
    const { latest, shown, clock } = setUp();
    const simulated = { ...curve(30, 16), origin: 'simulated' };
    latest.post({ curve: simulated, analytics: simulated });
    expect([latest.setMarket('real'), latest.setMarket('real')]).toEqual([true, false]);
    latest.post({ curve: curve(10, 45) });
    latest.post({ curve: { ...simulated, asOf: at(31) } });
    expect(shown.map(({ status, spot }) => `${status} ${spot}`)).toEqual([
      'ok 16',
      'stale 16',
      'ok 45',
    ]);
    clock.time += 5000;
    expect(latest.dropSimulated()).toEqual(['analytics']);
  });

  it('says that a record is unavailable only once the quote store has had time to fill', () => {
    const { latest, shown, clock } = setUp();
    latest.post({ curve: failure(10) });
    latest.releaseSettled();
    expect(shown).toEqual([]);
    clock.time += 5000;
    latest.releaseSettled();
    expect(shown).toEqual([failure(10)]);
  });

  it('shows nothing as ok while the feed is in doubt, nor afterwards until it is posted again', () => {
    const { latest, shown } = setUp();
    latest.post({ curve: curve(10, 15) });
    latest.setStaleReasons(['The feed is silent.']);
    latest.post({ curve: curve(11, 16) });
    expect(latest.setStaleReasons([])).toBe(true);
    latest.post({ curve: curve(12, 17) });
    expect(shown.map(({ status, spot }) => `${status} ${spot}`)).toEqual([
      ...['ok 15', 'stale 15', 'stale 16', 'stale 16', 'ok 17'],
    ]);
  });

  it("does not go back behind an earlier leader's figures while the quote store is rebuilt", () => {
    const { latest, shown, clock } = setUp();
    latest.recover(new Map([['curve', curve(30, 15)]]), ['Ingest is catching up.']);
    for (const minute of [10, 20]) {
      latest.post({ curve: curve(minute, 14) });
      clock.time += 600_000;
    }
    expect(shown.every(({ asOf, status }) => asOf === at(30) && status === 'stale')).toBe(true);
    latest.setStaleReasons([]);
    latest.post({ curve: curve(31, 16) });
    expect(shown.at(-1)).toEqual(curve(31, 16));
  });

  it('follows a market time that stays earlier, so a misdated record cannot freeze it', () => {
    const { latest, shown, clock } = setUp();
    latest.post({ curve: curve(59, 15) });
    latest.post({ curve: curve(10, 16) });
    clock.time += 60_000;
    latest.post({ curve: curve(11, 17) });
    expect(shown.at(-1)).toEqual(curve(11, 17));
  });
});

import { describe, expect, it } from 'vitest';
import { StatusReporter } from '../src/status-reporter.ts';

const ACTIVITY = { fitMs: {}, jobs: { waiting: 0, active: 0, workers: 1 } };
const DOUBTS = ['The quote store is being read from Redis.'];
const at = (second) => `2025-06-10T14:01:${second}.000Z`;
const provenance = (second) => ({ asOf: at(second), snapshot: `${second}`, origin: 'live' });

function setUp() {
  const cache = { instruments: 0, ticks: () => undefined };
  const follower = { cache, feed: { accepted: 0, rejected: {}, lag: 0 } };
  const latest = { shown: () => new Map([['curve', provenance(10)]]) };
  const reporter = new StatusReporter({ follower, latest, now: () => 0 });
  const asOf = (second, reasons) => {
    const marketTime = second && Date.parse(at(second));
    cache.ticks = () => second && { marketTime, id: `${second}`, origin: 'live', misdated: 0 };
    return reporter.report(ACTIVITY, reasons).asOf;
  };
  return { reporter, asOf };
}

describe("the status record's market time", () => {
  it("keeps an earlier epoch's while the quote store is unread, though every other record is older", () => {
    const { reporter, asOf } = setUp();
    reporter.recover(provenance(20));
    expect([asOf(undefined, DOUBTS), asOf(30, [])]).toEqual([at(20), at(30)]);
  });

  it('holds through a rebuild, and then follows the whole quote store', () => {
    const { asOf } = setUp();
    expect([asOf(20, []), asOf(15, DOUBTS), asOf(18, [])]).toEqual([at(20), at(20), at(18)]);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { QuoteCache, DAY_MS, HOUR_MS, MINUTE_MS, snapshotOf } from '../src/index.ts';

const noon = Date.parse('2024-12-16T17:00Z');
const call = (strike, time = noon, prices = { bid: 1, ask: 1.1 }) => ({
  ...{ kind: 'option', symbol: 'VIX', expiry: '2025-01-22', right: 'C' },
  ...{ strike, time, ...prices },
});
const future = (expiry, time, last) => ({ kind: 'future', symbol: 'VX', expiry, time, last });
const chain = (time = noon) => Array.from({ length: 60 }, (_, index) => call(10 + index, time));

describe('the cache', () => {
  it('keeps the newest quote, and the later of two with one time', () => {
    const cache = new QuoteCache();
    expect(cache.apply(future('2025-01-22', noon, 17))).toBe(true);
    expect(cache.apply(future('2025-01-22', noon - 1, 16))).toBe(false);
    expect(cache.apply(future('2025-01-22', noon, 18))).toBe(true);
    expect(cache.ticks()?.futures).toMatchObject([{ last: 18 }]);
  });

  it('is the same whatever the order of arrival, and after redelivery', () => {
    const quotes = [
      ...[0, 1, 2].flatMap((minutes) => chain(noon + minutes * MINUTE_MS)),
      future('2025-01-22', noon - 3 * DAY_MS, 16),
      future('2025-01-22', noon, 17),
      call(20, noon + 300 * DAY_MS),
    ];
    const expected = snapshotOf(quotes);
    const shuffled = fc.shuffledSubarray(quotes, { minLength: quotes.length });
    const property = fc.property(shuffled, (order) => {
      const cache = new QuoteCache();
      for (const quote of [...order, ...order.slice(0, 20)]) {
        cache.apply(quote);
        cache.ticks();
      }
      expect(cache.snapshot()).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('gives another id when one price differs', () => {
    const moved = [...chain(), call(20, noon, { bid: 1, ask: 1.15 })];
    expect(snapshotOf(moved)?.id).not.toBe(snapshotOf(chain())?.id);
  });

  it('drops withdrawn, old and expired quotes', () => {
    const settles = Date.parse('2024-12-18T14:30Z');
    const snapshot = snapshotOf([
      ...[call(20, settles - HOUR_MS), call(20, settles, {}), call(21, settles)],
      call(22, settles - 9 * HOUR_MS),
      ...[future('2024-12-18', settles - HOUR_MS, 15), future('2025-01-22', settles, 17)],
    ]);
    expect(snapshot?.options.VIX).toMatchObject([{ strike: 21 }]);
    expect(snapshot?.futures).toMatchObject([{ expiry: '2025-01-22' }]);
  });

  it('leaves an emitted snapshot unchanged, and reuses a chain that did not change', () => {
    const cache = new QuoteCache();
    for (const quote of chain()) cache.apply(quote);
    const first = cache.snapshot();
    cache.apply(future('2025-01-22', noon + 1, 17));
    expect(cache.snapshot()?.options.VIX).toBe(first?.options.VIX);
    cache.apply(call(10, noon + 2, { bid: 5, ask: 6 }));
    expect(cache.snapshot()?.options.VIX[0].bid).toBe(5);
    expect(first?.options.VIX[0].bid).toBe(1);
  });

  it('uses the configured rate until an event gives one', () => {
    const rate = { kind: 'rate', symbol: 'USD', time: noon - 90 * DAY_MS, last: 0.04 };
    expect(snapshotOf(chain(), { rate: 0.01 })).toMatchObject({
      rate: 0.01,
      rateSource: 'configured',
    });
    expect(snapshotOf([...chain(), rate])).toMatchObject({ rate: 0.04, rateSource: 'event' });
  });
});

describe('market time', () => {
  it('is not dragged along by a misdated quote, which displaces nothing', () => {
    const misdated = call(20, noon + 365 * DAY_MS, { bid: 9, ask: 10 });
    const later = call(20, noon + MINUTE_MS, { bid: 2, ask: 3 });
    const snapshot = snapshotOf([...chain(), misdated, later]);
    expect(snapshot).toMatchObject({ marketTime: later.time, misdated: 1 });
    expect(snapshot?.options.VIX).toHaveLength(60);
    expect(snapshot?.options.VIX).toContain(later);
  });

  it('crosses a night once the market does', () => {
    const morning = noon + 21 * HOUR_MS;
    const snapshot = snapshotOf([...chain(), ...chain(morning).slice(0, 3)]);
    expect(snapshot?.marketTime).toBe(morning);
    expect(snapshot?.options.VIX).toHaveLength(3);
  });

  it('follows a feed of only two futures', () => {
    const days = [-7, 0, 1].map((day) => noon + day * DAY_MS);
    const quotes = days.flatMap((time) => [
      future('2025-01-22', time, 17),
      future('2025-02-19', time, 18),
    ]);
    expect(snapshotOf([call(20, days[0]), ...quotes])?.marketTime).toBe(days[2]);
  });
});

describe('closes', () => {
  const close = Date.parse('2024-12-16T21:00Z');

  it("keep a day's last price through the evening's trading", () => {
    const cache = new QuoteCache();
    cache.apply(future('2025-01-22', close - MINUTE_MS, 17));
    expect(cache.ticks()?.closes.lastFutures).toEqual({});
    cache.apply(future('2025-01-22', close + MINUTE_MS, 19));
    expect(cache.ticks()?.closes.lastFutures['2024-12-16']['2025-01-22'].last).toBe(17);
    cache.apply(future('2025-01-22', close, 17.5));
    expect(cache.ticks()?.closes.lastFutures['2024-12-16']['2025-01-22'].last).toBe(17.5);
  });

  it('are kept by date, and outlive pruning', () => {
    const settle = (date, last) => ({
      ...future('2025-01-22', close, last),
      kind: 'settlement',
      date,
    });
    const cache = new QuoteCache();
    const quotes = [settle('2024-12-13', 16), settle('2024-12-16', 17), ...chain()];
    for (const quote of [...quotes, ...chain(noon + 30 * DAY_MS)]) cache.apply(quote);
    expect(cache.prune()).toHaveLength(60);
    expect(Object.keys(cache.ticks()!.closes.settlements)).toEqual(['2024-12-13', '2024-12-16']);
    expect(cache.snapshot()?.options.VIX).toHaveLength(60);
  });
});

import { describe, expect, it } from 'vitest';
import { Desk } from './quotes.ts';
import { opening, summerDays } from './summer-2024.ts';

describe('six weeks on one anchor, across two expiries, two holidays and a split', () => {
  it('matches a ledger of contracts each morning and at each close', () => {
    const desk = new Desk().send(opening);
    expect(summerDays()).toHaveLength(28);
    for (const day of summerDays()) {
      const morning = desk.send(day.morning).value();
      expect(morning.fairValue, day.date).toBeCloseTo(day.fairValue, 10);
      expect(morning.holdings[0].weight, day.date).toBeCloseTo(day.frontWeight, 12);
      expect(morning, day.date).toMatchObject({ status: 'ok', premium: expect.closeTo(0, 10) });
      expect(desk.send(day.lastQuotes, day.settled).value().fairValue, day.date).toBeCloseTo(
        day.close,
        10,
      );
    }
  });

  it('carries on by the last prices if no settlement ever comes, and says so', () => {
    const desk = new Desk().send(opening);
    for (const day of summerDays()) {
      expect(desk.send(day.morning).value().fairValue, day.date).toBeCloseTo(day.fairValue, 10);
      desk.send(day.lastQuotes);
    }
    expect(desk.value().reasons).toEqual([
      expect.stringContaining('27 days from 2024-06-14 to 2024-07-24'),
    ]);
  });

  it('gives a restarted cache the same records, whatever the order of its events', () => {
    const desk = new Desk().send(opening);
    const batches = summerDays()
      .flatMap((day) => [day.morning, day.lastQuotes, day.settled])
      .slice(0, -2);
    for (const batch of batches) desk.send(batch).records();
    const restarted = new Desk().send([...opening, ...batches.flat()].reverse());
    expect(restarted.records()).toEqual(desk.records());
  });
});

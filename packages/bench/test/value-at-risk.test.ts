import { readSettlements } from '@vixd/formats/files';
import { lacksRealData, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { backtestValueAtRisk, kupiecChance } from '../src/risk/backtest.ts';

describe('the backtest of value at risk', () => {
  it("rejects at 5% just outside Kupiec's bounds of 5 to 16 breaches in 1,000 days at 99%", () => {
    const isRejected = (breaches) => kupiecChance(breaches, 1000, 0.01) < 0.05;
    expect([4, 5, 16, 17].map(isRejected)).toEqual([true, false, false, true]);
  });

  it.skipIf(lacksRealData())(
    'sees no crisis coming, and is breached on few other days',
    async () => {
      const settlements = await readSettlements(realData('history/vx'));
      const recent = settlements.filter(({ date }) => date >= '2022-06' && date < '2025');
      const [shortFront] = backtestValueAtRisk(recent);
      expect(shortFront.days).toBeGreaterThan(100);
      expect(shortFront.worst.date).toBe('2024-08-05');
      expect(shortFront.breaches.length).toBeLessThan(0.1 * shortFront.days);
    },
  );
});

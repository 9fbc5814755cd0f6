import { describe, expect, it } from 'vitest';
import { clustering, kupiecChance, summariseBreaches } from '../src/breaches.ts';

describe('the tests of breaches', () => {
  it("reject at 5% just outside Kupiec's bounds of 5 to 16 breaches in 1,000 days at 99%", () => {
    const isRejected = (breaches) => kupiecChance(breaches, 1000, 0.01) < 0.05;
    expect([4, 5, 16, 17].map(isRejected)).toEqual([true, false, false, true]);
  });

  it('tell ten breaches in a row from ten that are spread out', () => {
    const days = (isHit) => Array.from({ length: 1000 }, (_, day) => isHit(day));
    const together = clustering(days((day) => day >= 500 && day < 510));
    const apart = clustering(days((day) => day % 100 === 50));
    expect([together.repeats, apart.repeats]).toEqual([9, 0]);
    expect(together.independence).toBeLessThan(1e-6);
    expect(apart.independence).toBeGreaterThan(0.5);
    expect(clustering(days(() => false)).independence).toBeNull();
  });

  it('give the least quantile loss to the true quantile, not to an inflated one', () => {
    const lossAt = (valueAtRisk) => {
      const outcomes = Array.from({ length: 1000 }, (_, loss) => ({ loss, valueAtRisk }));
      return summariseBreaches(outcomes, 0.99).quantileLoss;
    };
    // For losses uniform on (0, L) the least is L p (1 - p) / 2.
    expect(lossAt(989.5)).toBeCloseTo(4.95, 2);
    expect(Math.min(lossAt(950), lossAt(1100))).toBeGreaterThan(5.5);
  });
});

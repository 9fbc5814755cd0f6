import { paperDay, readEvents } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { fit, mean, meanVolError, repriceGaps, shareInside, worstConcavity } from './fitting.ts';

describe.each(['2011-07-05', '2012-09-06'] as const)("Drimus and Farkas's quotes of %s", (day) => {
  const quotes = readEvents(paperDay(day));
  const direct = fit(quotes);

  it('are all fitted inside bid and ask, within 0.7 vol points of their mids', () => {
    const { slices, status } = direct.smiles;
    expect(status).toBe('ok');
    expect(slices.flatMap(({ excluded }) => excluded)).toEqual([]);
    expect(shareInside(slices)).toBe(1);
    expect(meanVolError(slices)).toBeLessThan(0.7);
  });

  it.each(['drimus-farkas-1', 'drimus-farkas-2'] as const)(
    'are fitted less closely by %s, whose recovered λ gives its smiles',
    (method) => {
      const result = fit(quotes, 'VIX', { method });
      const { slices } = result.smiles;
      expect(meanVolError(slices)).toBeGreaterThan(meanVolError(direct.smiles.slices));
      // The paper reports 0.9 for the first day, on twelve quotes more than are legible.
      expect(meanVolError(slices)).toBeLessThan(day === '2011-07-05' ? 1.2 : 2);
      expect(Math.max(...slices.map(worstConcavity))).toBeLessThan(1e-9);
      expect(mean(repriceGaps(result))).toBeLessThan(0.3);
    },
  );

  it('get the same smiles from Methods I and II, which are one equation in two frames', () => {
    const [first, second] = (['drimus-farkas-1', 'drimus-farkas-2'] as const).map((method) =>
      fit(quotes, 'VIX', { method }).smiles.slices.flatMap((slice) => slice.quotes),
    );
    first.forEach(({ model }, i) => expect(Math.abs(model - second[i].model)).toBeLessThan(0.002));
  });
});

describe("Grasselli, Mazzoran and Pallavicini's calls", () => {
  it.each([
    ['VIX', 12],
    ['VXX', 9],
  ] as const)('on %s are all fitted inside bid and ask', (symbol, count) => {
    const { slices } = fit(readEvents(paperDay('2019-11-07')), symbol).smiles;
    expect(slices.flatMap(({ quotes }) => quotes.filter(({ fitted }) => fitted))).toHaveLength(
      count,
    );
    expect(shareInside(slices)).toBe(1);
  });
});

import { readQuoteFiles } from '@vixd/formats/files';
import { newYorkDate, type Quote } from '@vixd/market';
import { lacksRealData, realData } from '@vixd/testing';
import { beforeAll, describe, expect, it } from 'vitest';
import { fit, outsideScore } from './fitting.ts';

describe.skipIf(lacksRealData())('545 closes of VIX calls, a fifth of them wide', () => {
  const days = [];

  beforeAll(async () => {
    const byDate = new Map<string, Quote[]>();
    const { batches } = readQuoteFiles([realData('history/vix-options-2022-2024.csv.gz')], {});
    for await (const batch of batches) {
      for (const quote of batch) {
        const date = newYorkDate(quote.time);
        if (!byDate.has(date)) byDate.set(date, []);
        byDate.get(date)!.push(quote);
      }
    }
    for (const [date, quotes] of byDate) {
      const result = fit(quotes);
      days.push({
        date,
        quotes,
        ...result.smiles,
        score: await outsideScore(quotes, 'VIX', result),
      });
    }
    expect(days).toHaveLength(545);
  }, 300_000);

  it('are priced inside bid and ask 99 times in 100, excluded quotes counted', () => {
    const total = (figure: string) =>
      days.reduce((sum, { score }) => sum + (score?.[figure] ?? 0), 0);
    expect(total('inside') / total('quotes')).toBeGreaterThanOrEqual(0.99);
    expect(total('butterflies') + total('inconsistent')).toBe(0);
  });

  it('have no forward 10% from its future', () => {
    const far = days.filter(({ quotes, slices }) =>
      slices.some(({ expiry, forward }) => {
        const { last } = quotes.find((one) => one.kind === 'future' && one.expiry === expiry);
        return Math.abs(forward / last - 1) >= 0.1;
      }),
    );
    expect(far.map(({ date }) => date)).toEqual([]);
  });

  it('have surfaces that give their smiles within a vol point', () => {
    const missed = days.filter(({ score }) => score?.worstRepriceGap > 1);
    expect(missed.map(({ date }) => date)).toEqual([]);
  });

  it.each(['2023-05-30', '2024-04-10', '2024-04-29', '2024-12-06'])(
    'are ok on %s, whose deep calls ask for a steep wing',
    (date) => {
      const { status, score } = days.find((day) => day.date === date);
      expect(status).toBe('ok');
      expect(score.worstRepriceGap).toBeLessThan(0.5);
    },
  );
});

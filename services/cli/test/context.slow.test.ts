import { lacksRealData, realData, runVixd } from '@vixd/testing';
import { expect, it } from 'vitest';

// The expected values were worked out from the same files in plain Python.
it.skipIf(lacksRealData())(
  'sets a real day against the real days before it',
  async () => {
    const files = ['vix-daily.csv', 'vx', 'close-VXX.csv', 'vix-options-2022-2024.csv.gz'];
    const history = files.flatMap((file) => ['--history', realData(`history/${file}`)]);
    const day = realData('quotes/vix-2023-10-27.jsonl');
    const { stdout } = await runVixd(['calibrate', day, ...history, '--json']);
    const { context, analytics } = JSON.parse(stdout);
    const figures = Object.fromEntries(context.figures.map((one) => [one.name, one]));
    expect(figures['VX:contango'].value).toBe(analytics.contango);
    expect(figures).toMatchObject({
      'VIX:level': {
        value: 21.27,
        percentile: expect.closeTo(67.52, 1),
        from: '1990-01-02',
        to: '2023-10-26',
      },
      'VX:contango': {
        year: { days: 251, low: expect.closeTo(-0.001831, 5), median: expect.closeTo(0.066395, 5) },
      },
      'VX:realisedVol': { value: expect.closeTo(0.881446, 5) },
      'VXX:realisedVol': {
        value: expect.closeTo(0.79901, 5),
        percentile: expect.closeTo(77.155, 2),
        days: 1427,
      },
    });
    expect(figures['VIX:atmVol:30'].days).toBeGreaterThan(150);
  },
  300_000,
);

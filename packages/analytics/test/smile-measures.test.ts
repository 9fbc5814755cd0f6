import { blackPrice, normalCdf, normalPdf } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { APRIL, blackQuotes, blackSlice, curveOf, JUNE, MAY, measure, range } from './chains.ts';

const MAY_T = 56 / 365;
const lognormal = { expiry: MAY, forward: 16.3, vol: 0.9, strikes: range(8, 50, 0.5), rate: 0.05 };
const skewed = { ...lognormal, vol: (strike: number) => 0.9 + 0.4 * Math.log(strike / 16.3) };

describe('the forward variance', () => {
  it.each([
    ['on both sides of the forward', range(8, 50, 1)],
    ['only above it', [20, 25, 30]],
    ['only below it', [10, 12]],
  ])('is F² exp(σ²t) in a lognormal market with strikes %s', (_, strikes) => {
    const [measured] = measure([], {
      slices: [blackSlice({ ...lognormal, strikes })],
    }).forwardVariances;
    const level = 16.3 * Math.exp((0.9 ** 2 * MAY_T) / 2);
    expect(measured).toMatchObject({
      level: expect.closeTo(level, 6),
      variance: expect.closeTo((level / 100) ** 2, 8),
      convexity: expect.closeTo(level - 16.3, 6),
      gap: null,
    });
  });

  it('matches a fine sum over a skewed smile, and says how much lay beyond the quotes', () => {
    const priceAt = (strike: number) => {
      const vol = skewed.vol(Math.min(50, Math.max(8, strike)));
      return blackPrice({ forward: 16.3, strike, t: MAY_T, vol, right: strike < 16.3 ? 'P' : 'C' });
    };
    const strip = (from: number, to: number) =>
      range(from + 0.005, to - 0.005, 0.01).reduce(
        (sum, strike) => sum + 0.02 * priceAt(strike),
        0,
      );
    const [measured] = measure([], { slices: [blackSlice(skewed)] }).forwardVariances;
    expect(measured.level).toBeCloseTo(Math.sqrt(16.3 ** 2 + strip(0, 500)), 5);
    expect(measured.extrapolated).toBeCloseTo(1 - strip(8, 50) / strip(0, 500), 5);
  });

  it('is compared with the forward variance swap where SPX expiries span its 30 days', () => {
    // SPX's volatility is 10% for 23 days and 20% after them.
    const spx = Object.entries({ '2024-04-19': 23, '2024-05-17': 51, '2024-06-21': 86 }).flatMap(
      ([expiry, days]) => {
        const vol = Math.sqrt((23 * 0.1 ** 2 + (days - 23) * 0.2 ** 2) / days);
        return blackQuotes({
          symbol: 'SPX',
          expiry,
          vol,
          forward: 5203,
          strikes: range(3000, 8500, 10),
        });
      },
    );
    const slices = [APRIL, MAY, JUNE].map((expiry) => blackSlice({ ...lognormal, expiry }));
    const [april, may, june] = measure(spx, { slices }).forwardVariances;
    expect(may.swapLevel).toBeCloseTo(20, 2);
    expect(may.gap).toBeCloseTo(may.level - 20, 2);
    expect([april.swapLevel, june.swapLevel]).toEqual([null, null]);
  });
});

describe("a smile's shape", () => {
  const shapeOf = (market: Parameters<typeof blackSlice>[0]) =>
    measure([], { slices: [blackSlice(market)] }).smiles.VIX[0];

  it('gives the slope in log strike as the skew', () => {
    expect(shapeOf(skewed)).toMatchObject({ atmVol: 0.9, skew: expect.closeTo(0.4, 6) });
  });

  it('gives the risk reversal between the strikes of 25 delta', () => {
    const callDelta = (strike: number) => {
      const deviation = skewed.vol(strike) * Math.sqrt(MAY_T);
      return normalCdf(Math.log(16.3 / strike) / deviation + deviation / 2);
    };
    const volAt = (delta: number) =>
      skewed.vol(range(8, 50, 0.001).find((strike) => callDelta(strike) <= delta)!);
    expect(shapeOf(skewed).riskReversal).toBeCloseTo(volAt(0.25) - volAt(0.75), 4);
  });

  it('recovers the lognormal density, with all its probability accounted for', () => {
    const { levels, values, below, above } = shapeOf(lognormal).density!;
    const deviation = 0.9 * Math.sqrt(MAY_T);
    const exact = levels.map(
      (level) =>
        normalPdf(Math.log(level / 16.3) / deviation + deviation / 2) / (level * deviation),
    );
    expect(values).toEqual(exact.map((value) => expect.closeTo(value, 3)));
    expect(values.reduce((sum, value) => sum + 0.5 * value, below + above)).toBeCloseTo(1, 10);
  });

  it('reads nothing from beyond the quoted strikes', () => {
    expect(shapeOf({ ...skewed, strikes: [20, 25, 30] })).toMatchObject({
      skew: null,
      riskReversal: null,
    });
    expect(shapeOf({ ...skewed, strikes: [15, 20] }).density).toBeNull();
  });
});

describe('the futures curve', () => {
  it('gives contango, basis and the 30-day future from the monthlies alone', () => {
    const curve = curveOf({ '2024-04-03': 30, [APRIL]: 16, '2024-04-24': 30, [MAY]: 17.75 }, 12.8);
    expect(measure([], { curve })).toMatchObject({
      contango: expect.closeTo(1.75 / 16, 12),
      basis: expect.closeTo(0.25, 12),
      future30: expect.closeTo(16 + (9 / 35) * 1.75, 12),
      status: 'ok',
    });
  });

  it('lets no later month stand in for a missing one', () => {
    const curve = curveOf({ [APRIL]: 16, [JUNE]: 18 }, null);
    expect(measure([], { curve })).toMatchObject({ contango: null, basis: null, future30: null });
  });

  it('is unavailable with no futures and no options', () => {
    expect(measure([])).toMatchObject({ status: 'unavailable', vvix: null, arbitrages: [] });
  });
});

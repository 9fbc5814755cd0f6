import { VolSurface } from '@vixd/local-vol';
import { newYorkTime, yearsBetween } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { Market, marketStateOf, Valuer } from '../src/index.ts';
import { deskOn, MARCH, pastDays, RATE, TUESDAY, vixQuotes } from './flat-markets.ts';
import { APRIL, product, simulatedRecords } from './markets.ts';

const [records] = simulatedRecords();

describe('one surface', () => {
  it.each(['VIX', 'VXX'])(
    "gives %s's published prices from its local volatility alone",
    (symbol) => {
      const surface = new VolSurface(records[`local-vol:${symbol}`]);
      for (const { t, discount, quotes } of records[`smiles:${symbol}`].slices) {
        for (const { strike, right, model, earlyExercise } of quotes) {
          expect(discount * surface.price({ strike, t, right })).toBeCloseTo(
            model - earlyExercise,
            7,
          );
        }
      }
    },
  );

  it('gives the library and risk one price at a strike that is not listed', () => {
    const { t, discount } = records['smiles:VIX'].slices.find(({ expiry }) => expiry === APRIL);
    const library =
      discount * new VolSurface(records['local-vol:VIX']).price({ strike: 21.37, t, right: 'C' });
    const valuer = new Valuer(
      new Market(marketStateOf(records), { smileDynamics: 'sticky-strike', volResponse: 0 }),
    );
    expect(valuer.riskOf(product(`VIX:${APRIL}:21.37C`)).price).toBeCloseTo(library, 4);
  });
});

describe('the variance clock', () => {
  const FRIDAY = newYorkTime('2026-02-06', 16);
  const settlesAt = newYorkTime(MARCH, 9, 30);
  const held = { [`VIX:${MARCH}:20C`]: 1 };

  it('gives a theta to the next close, and leaves theta a calendar day', async () => {
    const risk = (await deskOn(vixQuotes(FRIDAY)))(held);
    const t = yearsBetween(FRIDAY, settlesAt);
    const valueWith = (varianceLeft, days) =>
      100 *
      blackPrice({
        forward: 20,
        strike: 20,
        right: 'C',
        vol: 0.8,
        t: t * varianceLeft,
        discount: Math.exp(-RATE * (t - days / 365)),
      });
    // To the expiry: 26 trading days, 13 closed ones at a quarter each, and a night at 0.3.
    expect(risk.nextClose).toBe('2026-02-09T21:00:00.000Z');
    expect(risk.thetaToClose).toBeCloseTo(valueWith(1 - 1.5 / 29.55, 3) - valueWith(1, 0), 1);
    expect(risk.theta).toBeCloseTo(valueWith(1 - 1 / (365 * t), 1) - valueWith(1, 0), 1);
  });

  it.each(['simulated', 'historical'])(
    "sizes the %s value at risk by the coming day's variance",
    async (method) => {
      const history =
        method === 'historical'
          ? pastDays(150, (day) => (day % 2 === 0 ? 0.01 : -0.01))
          : undefined;
      const eventOn = (date) => ({ events: [{ name: 'Rates', date, weight: 3 }] });
      const tailAt = async (time, calendar) =>
        (await deskOn(vixQuotes(time), { calendar, history }))({ VXU6: 1 }).valueAtRisk;
      const [quiet, busy] = [
        await tailAt(TUESDAY, eventOn('2026-02-05')),
        await tailAt(TUESDAY, eventOn('2026-02-04')),
      ];
      expect(quiet.method).toBe(method);
      expect(quiet.tradingDays).toBeCloseTo(1, 9);
      expect(busy.loss / quiet.loss).toBeCloseTo(2, 1);
      expect((await tailAt(FRIDAY, {})).tradingDays).toBeCloseTo(1.5, 9);
    },
  );
});

it('discounts on the yield curve', async () => {
  const yields = [
    [30, 0.02],
    [60, 0.08],
  ].map(([days, last]) => ({ kind: 'yield', symbol: 'USD', time: TUESDAY, days, last }));
  const pair = (await deskOn([...vixQuotes(TUESDAY), ...yields]))({
    [`VIX:${MARCH}:21C:digital`]: 1,
    [`VIX:${MARCH}:21P:digital`]: 1,
  });
  const t = yearsBetween(TUESDAY, newYorkTime(MARCH, 9, 30));
  expect(pair.value).toBeCloseTo(100 * Math.exp(-(0.02 + 0.002 * (365 * t - 30)) * t), 8);
});

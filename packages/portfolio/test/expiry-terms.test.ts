import { newYorkTime } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import {
  deskOn,
  pastDays,
  productQuotes,
  RATE,
  spxForward,
  spxQuotes,
  TUESDAY,
  vixQuotes,
} from './flat-markets.ts';

const rateAt = (time) => ({ kind: 'rate', symbol: 'USD', time, last: RATE });

describe("SPX's weekend of 0.05 a day", () => {
  const friday = newYorkTime('2026-02-06', 16);
  const next = ['SPXW', '2026-02-13'];
  const desk = deskOn([rateAt(friday), ...spxQuotes(friday, [next, ['SPXW', '2026-03-06']])]);
  // Monday has 1.1 of the week's 5.1 days of variance.
  const variance = (0.2 ** 2 * 7) / 365;
  const call = (time, series, share) => {
    const terms = spxForward(time, series[1], series[0]);
    const vol = Math.sqrt((share * variance) / terms.t);
    return blackPrice({ ...terms, strike: 5000, right: 'C', vol });
  };

  it('prices an expiry that is not listed', async () => {
    const [{ price }] = (await desk)({ 'SPXW:2026-02-09:5000C': 1 }).positions;
    expect(price / call(friday, ['SPXW', '2026-02-09'], 1.1 / 5.1)).toBeCloseTo(1, 1);
  });

  it('gives the theta to the close', async () => {
    const { thetaToClose } = (await desk)({ 'SPXW:2026-02-13:5000C': 1 });
    const expected = call(newYorkTime('2026-02-09', 16), next, 4 / 5.1) - call(friday, next, 1);
    expect(thetaToClose / (100 * expected)).toBeCloseTo(1, 2);
  });

  it("sizes the index's past days in value at risk", async () => {
    // Every day, the index falls or rises by 1% for each root of its length on that clock.
    let level = 500;
    const history = pastDays(
      200,
      (day) => (day % 2 ? 0.001 : -0.001),
      (day, date) => {
        const length = new Date(date).getUTCDay() === 1 ? 1.1 : 1;
        level *= Math.exp((day % 2 ? -0.01 : 0.01) * Math.sqrt(length));
        return [{ kind: 'etp', symbol: 'SPY', last: level }];
      },
    );
    const lossAt = async (time) => {
      const quotes = [...vixQuotes(time), { kind: 'etp', symbol: 'SPY', time, last: 500 }];
      return (await deskOn(quotes, { history }))({ SPY: 100 }).valueAtRisk.loss;
    };
    const thursday = newYorkTime('2026-02-05', 16);
    expect((await lossAt(friday)) / (await lossAt(thursday))).toBeCloseTo(Math.sqrt(1.1), 1);
  });
});

it('discounts an expiry that is not listed on the yield curve', async () => {
  const yields = [
    [45, RATE],
    [317, 0.1],
  ].map(([days, last]) => ({ kind: 'yield', symbol: 'USD', time: TUESDAY, days, last }));
  const assess = await deskOn([...yields, ...spxQuotes(TUESDAY, [['SPXW', '2026-03-20']])]);
  const { positions } = assess({ 'SPXW:2026-12-17:1000C': 1, 'SPXW:2026-12-17:1100C': 1 });
  // So deep in the money, the spread is a bond.
  const bond = 100 * Math.exp((-0.1 * 317) / 365);
  expect(positions[0].price - positions[1].price).toBeCloseTo(bond, 1);
});

describe('a book takes the doubts of its own expiries', () => {
  const dates = ['2026-02-20', '2026-03-06', '2026-04-02', '2026-05-01', '2026-06-05'];
  const quotes = spxQuotes(
    TUESDAY,
    dates.map((date) => ['SPXW', date]),
  );
  const changed = (expiry, change) =>
    deskOn([
      rateAt(TUESDAY),
      ...quotes.map((one) => (one.expiry === expiry ? { ...one, ...change(one) } : one)),
    ]);
  const troubled = (assess) =>
    [...dates, '2026-05-15'].filter(
      (date) => assess({ [`SPXW:${date}:5050C`]: 1 }).status !== 'ok',
    );

  it("when one's quotes are of another level of the index", async () => {
    const assess = await changed(dates[4], ({ strike }) => ({ strike: strike + 75 }));
    expect(assess.records['smiles:SPX'].reasons.join()).toMatch(/forward of 2026-06-05/);
    expect(assess.records['local-vol:SPX'].spot).toBeCloseTo(5000, 0);
    expect(troubled(assess)).toEqual([dates[4], '2026-05-15']);
  });

  it("when one's are too wide, though the record is ok", async () => {
    const assess = await changed(dates[1], ({ bid, ask }) => ({
      bid: bid / 2,
      ask: ask + bid / 2,
    }));
    expect(assess.records['smiles:SPX'].status).toBe('ok');
    expect(troubled(assess)).toEqual([dates[1]]);
  });

  it('when a weekly is given the standard root', async () => {
    expect(troubled(await changed(dates[1], () => ({ root: undefined })))).toEqual([dates[1]]);
  });

  it('when it is over a year away and there is no rate', async () => {
    const assess = await deskOn(
      ['2026-03-20', '2028-01-21'].flatMap((expiry) =>
        productQuotes(TUESDAY, 'VXZ', expiry, { spot: 50, vol: 0.3, borrow: RATE }),
      ),
    );
    expect(assess({ 'VXZ:2028-01-21:50C': 1 }).reasons.join()).toMatch(/With no rate/);
    expect(assess({ 'VXZ:2026-03-20:50C': 1 }).reasons.join()).not.toMatch(/With no rate/);
  });
});

import { settlementTime, yearsBetween } from '@vixd/market';
import { normalCdf } from '@vixd/numerics';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { legsOf, parseStructure, priceStructure } from '../src/index.ts';
import {
  deskOn,
  MARCH,
  productQuotes,
  RATE,
  spxForward,
  spxQuotes,
  TUESDAY,
  vixQuotes,
} from './flat-markets.ts';

const [APRIL, FRIDAY, LATER, JUNE] = ['2026-04-15', '2026-03-20', '2026-04-17', '2026-06-18'];
const VIX = `VIX:${MARCH}`;
const quotes = [
  ...vixQuotes(TUESDAY).map((one) =>
    one.kind === 'future' ? { ...one, bid: 19.95, ask: 20.05 } : one,
  ),
  ...[FRIDAY, LATER].flatMap((day) => productQuotes(TUESDAY, 'VXX', day, { spot: 30, vol: 0.7 })),
  ...spxQuotes(
    TUESDAY,
    [FRIDAY, JUNE].map((day) => ['SPX', day]),
  ),
];
const desk = await deskOn(quotes);
const parse = (text) => parseStructure(text, { tradeDate: '2026-02-03', calendar: desk.calendar });
const legs = (text) => legsOf(parse(text)).map((leg) => `${leg.quantity} ${leg.instrument.id}`);
const price = (text, on = desk) => priceStructure(parse(text), { ...on });
const close = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));

const yearsTo = (symbol, expiry) => yearsBetween(TUESDAY, settlementTime(symbol, expiry));
const T = yearsTo('VIX', MARCH);
const above = (strike, forward = 20, deviation = 0.8 * Math.sqrt(T)) =>
  normalCdf(Math.log(forward / strike) / deviation - deviation / 2);
const call = (strike, forward = 20, t = T, vol = 0.8) => {
  const deviation = vol * Math.sqrt(t);
  const asset = normalCdf(Math.log(forward / strike) / deviation + deviation / 2);
  return Math.exp(-RATE * t) * (forward * asset - strike * above(strike, forward, deviation));
};

describe('the names of structures', () => {
  it.each([
    ['20/30c', '1 20C, -1 30C'],
    ['20/16P', '1 20P, -1 16P'],
    ['20/30C:1x2', '1 20C, -2 30C'],
    ['20/25/35C:2X3X1', '2 20C, -3 25C, 1 35C'],
    ['20/25/30C', '1 20C, -2 25C, 1 30C'],
    ['20/18/16P:fly', '1 20P, -2 18P, 1 16P'],
    ['18/20/25/27C:condor', '1 18C, -1 20C, -1 25C, 1 27C'],
    ['20:straddle', '1 20P, 1 20C'],
    ['16/25:strangle', '1 16P, 1 25C'],
    ['16/25:risk-reversal', '-1 16P, 1 25C'],
    ['16/20/24:iron-butterfly', '-1 16P, 1 20P, 1 20C, -1 24C'],
    ['14/16/25/30:iron-condor', '-1 14P, 1 16P, 1 25C, -1 30C'],
    ['20C:up-out:40', '1 20C:up-out:40'],
  ])('reads %s as %s', (name, expected) => {
    expect(legs(`${VIX}:${name}`).join(', ').replaceAll(`${VIX}:`, '')).toBe(expected);
    expect(legs(parse(`sell 3 ${VIX}:${name}`).id)).toEqual(legs(`-3x${VIX}:${name}`));
  });

  it.each([
    [`${VIX}/${APRIL}:20C:calendar`, [`-1 ${VIX}:20C`, `1 VIX:${APRIL}:20C`]],
    [`${VIX}/${APRIL}:20/25C:diagonal`, [`-1 ${VIX}:20C`, `1 VIX:${APRIL}:25C`]],
    [`${VIX}/${APRIL}:1C`, [`1 ${VIX}/${APRIL}:1C`]],
    [`${VIX}/${APRIL}:-1P`, [`1 ${VIX}/${APRIL}:-1P`]],
    [`sell 2 vx:${MARCH}/${APRIL} @ -0.5`, [`2 VX:${MARCH}`, `-2 VX:${APRIL}`]],
    ['Buy 100 vxx; SELL vxh6,', ['100 VXX', `-1 VX:${MARCH}`]],
    ['VXH6 - 2 VXJ6  + 3*SPY −4 x VXX', [`1 VX:${MARCH}`, `-2 VX:${APRIL}`, '3 SPY', '-4 VXX']],
    ['2 VIX 260318C00020000@1.5\n-1 VX 2026-03-18', [`2 ${VIX}:20C`, `-1 VX:${MARCH}`]],
  ])('reads %s', (text, expected) => {
    expect(legs(text)).toEqual(expected);
  });

  it.each([
    [`${VIX}:20:stradle`, /style is a ratio such as 1x2, .*straddle/],
    [`${VIX}:20C:straddle`, /as UNDERLYING:EXPIRY:20:straddle/],
    [`${VIX}:20/25/30C:1x2`, /as UNDERLYING:EXPIRY:20\/25C:1x2/],
    [`${VIX}:25/16:strangle`, /must rise/],
    [`${VIX}:20/30/25C`, /in order/],
    [`${VIX}:20C:calendar`, /NEAR\/FAR/],
    [`VX:${APRIL}/${MARCH}`, /nearer expiry/],
    ['0 VXX', /not be 0/],
    ['sell -1 VXX', /not both/],
    ['VXX@', /must be a number/],
    ['VXX@-1', /below 0/],
    [`sell ${VIX}:20/30C@-1.2`, /below 0/],
    [`sell ${VIX}:14/16/25/30:iron-condor@-1`, /below 0/],
    [`${VIX}:17.1/20.2/23.3C@-0.1`, /below 0/],
    [`${VIX}:16/20P@1.5`, /other way round/],
    [`${VIX}:20/20C`, /must differ/],
    ['1,000 VXX', /in 1, /],
    ['VXX, 2 VIX', /in 2 VIX, VIX is an index/],
    ['1e99 VXX', /too large/],
    [' , ', /no legs/],
  ])('refuses %s', (text, reason) => {
    expect(parse(text).reason).toMatch(reason);
  });

  it('answers any text with a price or a reason', () => {
    const pieces = [VIX, 'VXX', ':', '/', APRIL, '20', '25C', '1x2', ':straddle', ', ', '@', ' -'];
    const texts = fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 2 })));
    const answers = (text) =>
      Boolean(parse(text).reason ?? price(text).reason ?? price(text).status);
    fc.assert(
      fc.property(texts, (parts) => answers(parts.join(''))),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe("a structure's price", () => {
  it("is Black's, between a bid and an ask that cross every leg's spread", () => {
    const black = call(17.5) - 2 * call(20) + call(23);
    const fly = price(`10 ${VIX}:17.5/20/23C`);
    expect(fly).toMatchObject({ status: 'ok', unit: 'points', packages: 10, multiplier: 100 });
    expect([fly.bid, fly.ask]).toEqual(close([black - 0.04, black + 0.04]));
    expect(Math.abs(fly.price - black)).toBeLessThan(0.01);
    expect(fly.value).toBeCloseTo(1000 * fly.price, 6);
  });

  it('is a credit when sold, with its sides exchanged', () => {
    const [bought, sold] = [price(`${VIX}:20:straddle`), price(`sell ${VIX}:20:straddle`)];
    expect([sold.price, sold.bid, sold.ask]).toEqual(
      close([-bought.price, -bought.ask, -bought.bid]),
    );
  });

  it('is in dollars where points differ in worth or in kind', () => {
    const hedged = price(`10 ${VIX}:20C, -1 VXH6`);
    expect(hedged).toMatchObject({
      unit: 'dollars',
      multiplier: 1,
      price: expect.closeTo(hedged.value, 6),
    });
    expect(hedged.ask).toBeCloseTo(1000 * (call(20) + 0.01) - 19_950, 6);
    expect(price(`${VIX}:20C, -1 VXX:${FRIDAY}:30C`).unit).toBe('dollars');
  });

  it('has no side that a leg lacks', async () => {
    expect(price(`${VIX}:20/21.3C`)).toMatchObject({ bid: null, ask: null });
    expect(price(`VXM:${MARCH}`)).toMatchObject({ bid: null, ask: null });
    const wing = { kind: 'option', symbol: 'VIX', time: TUESDAY, expiry: MARCH, strike: 70 };
    const unbid = await deskOn([...vixQuotes(TUESDAY), { ...wing, right: 'C', bid: 0, ask: 0.05 }]);
    expect(price(`${VIX}:20/70C`, unbid)).toMatchObject({
      bid: expect.closeTo(call(20) - 0.06, 6),
      ask: null,
      notes: [expect.stringContaining('70 call has no bid')],
    });
  });

  it('crosses the spreads of ES and SPY, and does not lend them to MES', async () => {
    const { forward } = spxForward(TUESDAY, FRIDAY, 'SPX');
    const time = TUESDAY;
    const on = await deskOn([
      ...quotes,
      { kind: 'future', symbol: 'ES', time, expiry: FRIDAY, bid: forward, ask: forward + 0.25 },
      { kind: 'etp', symbol: 'SPY', time, bid: 499.99, ask: 500.01 },
    ]);
    const { bid, ask, status } = price(`ES:${FRIDAY}, -500 SPY`, on);
    expect(status).toBe('ok');
    expect([bid, ask]).toEqual(close([50 * forward - 250_005, 50 * forward + 12.5 - 249_995]));
    expect(price(`MES:${FRIDAY}`, on)).toMatchObject({ bid: null, ask: null });
  });

  it.each([
    [`sell ${VIX}:20/30C:1x2@-1.5`, true],
    [`${VIX}:20C@220`, true],
    [`sell ${VIX}:20/30C:1x2@1.5`, false],
    [`VX:${MARCH}/${APRIL}@-0.1`, false],
  ])('asks whether the price of %s is a slip: %s', (text, isAsked) => {
    expect(price(text).notes.join().includes('Check the price')).toBe(isAsked);
  });

  it("gives the time of a silent future's bid and ask, though its options confirm its price", async () => {
    const age = (one) =>
      one.kind === 'future' && one.expiry === MARCH ? { ...one, time: TUESDAY - 3_600_000 } : one;
    const { legs, notes } = price(`VX:${MARCH}/${APRIL}`, await deskOn(quotes.map(age)));
    const said = `VX ${MARCH} future: its bid and ask are those of 2026-02-03T20:00:00.000Z.`;
    expect(legs.map(({ doubt }) => doubt)).toEqual([said, null]);
    expect(notes).toContain(said);
  });

  it('flags the leg whose quote is out of line', async () => {
    const slip = (one) =>
      one.strike === 23 && one.right === 'C' ? { ...one, bid: 9, ask: 9.1 } : one;
    const spread = price(`${VIX}:20/23C`, await deskOn(vixQuotes(TUESDAY).map(slip)));
    expect(spread.status).toBe('degraded');
    expect(spread.reasons.join()).toContain('23 call: its mark is below the bid');
    expect(spread.legs[1].status).toBe('degraded');
  });

  it('is refused whole if one leg has none', () => {
    expect(price(`${VIX}:20C, VIX:2026-01-21:20C`).reason).toMatch(
      /in VIX:2026-01-21:20C, it expired/,
    );
  });
});

describe('a payoff at one expiry', () => {
  it.each([
    [`${VIX}:20/30C@1.5`, [21.5], 850, 150, above(21.5)],
    [`sell 2 ${VIX}:20/30C@1.5`, [21.5], 300, 1700, 1 - above(21.5)],
    [`${VIX}:20:straddle@4`, [16, 24], 'unbounded', 400, 1 - above(16) + above(24)],
    [`${VIX}:20/25C:1x2@0.5`, [20.5, 29.5], 450, 'unbounded', above(20.5) - above(29.5)],
    [`${VIX}:20/25C:1x2@-0.5`, [30.5], 550, 'unbounded', 1 - above(30.5)],
    [`${VIX}:18/22/26C@1`, [19, 25], 300, 100, above(19) - above(25)],
    [`sell ${VIX}:14/16/25/30:iron-condor@1`, [15, 26], 100, 400, above(15) - above(26)],
    [`${VIX}:16/25:risk-reversal@0`, [16, 25], 'unbounded', 1600, above(25)],
    [`${VIX}:25C:digital@0.2`, [25], 80, 20, above(25)],
    [`VXH6@20, -10 ${VIX}:25C@1`, [19], 6000, 19_000, above(19)],
    [`${VIX}:20C@500`, [520], 'unbounded', 50_000, 0],
    [`${VIX}:20/22C@0`, [20], 200, 0, above(20)],
    [`${VIX}:20/22C@3`, [], -100, 300, 0],
  ])('of %s is as worked by hand', (text, breakEvens, gain, loss, chance) => {
    const dollars = (figure) => (figure === 'unbounded' ? figure : expect.closeTo(figure, 5));
    expect(price(text).payoff).toMatchObject({
      isExact: true,
      expiry: MARCH,
      breakEvens: close(breakEvens, 5),
      largestGain: dollars(gain),
      largestLoss: dollars(loss),
      chanceOfProfit: expect.closeTo(chance, 2),
      isChanceApproximate: false,
    });
  });

  it('has only an approximate chance where the quotes do not pin it', async () => {
    const sparse = vixQuotes(TUESDAY).filter(({ strike }) => !(strike > 16 && strike < 26));
    const { payoff } = price(`${VIX}:16C@4`, await deskOn(sparse));
    expect(payoff).toMatchObject({ isExact: true, isChanceApproximate: true });
    // The spreads next to the gap cost about the chance at their middles.
    const [least, most] = /allow (\d+)% to (\d+)%/.exec(payoff.assumptions.join()).slice(1);
    expect(Math.abs(least / 100 - above(27.25))).toBeLessThan(0.04);
    expect(Math.abs(most / 100 - above(14.5))).toBeLessThan(0.04);
    expect(price(`SPX:${LATER}:5000C`).payoff.isChanceApproximate).toBe(true);
  });

  it("follows Black's formula today", () => {
    for (const { level, today } of price(`${VIX}:20/25C@1`).payoff.points) {
      expect(Math.abs(today - 100 * (call(20, level) - call(25, level) - 1))).toBeLessThan(1.5);
    }
  });

  it('takes shares at the price that their options settle on', () => {
    const forward = 30 * Math.exp(RATE * yearsTo('VXX', FRIDAY));
    expect(price(`100 VXX@30, -1 VXX:${FRIDAY}:35C@1`).payoff).toMatchObject({
      isExact: true,
      breakEvens: close([29]),
      largestGain: expect.closeTo(600, 5),
      largestLoss: expect.closeTo(2900, 5),
      chanceOfProfit: expect.closeTo(
        above(29, forward, 0.7 * Math.sqrt(yearsTo('VXX', FRIDAY))),
        2,
      ),
    });
  });

  it('takes its chance from a skewed smile, and not from one volatility', async () => {
    // An even mixture of two lognormal futures, whose chances are known.
    const parts = [
      [16, 0.5],
      [24, 1],
    ];
    const mixed = (of) => parts.reduce((sum, [forward, vol]) => sum + of(forward, vol) / 2, 0);
    const skewed = vixQuotes(TUESDAY).map((one) => {
      if (one.kind !== 'option') return one;
      const parity = one.right === 'P' ? Math.exp(-RATE * T) * (one.strike - 20) : 0;
      const mid = mixed((forward, vol) => call(one.strike, forward, T, vol)) + parity;
      return { ...one, bid: Math.max(mid - 0.005, 0), ask: mid + 0.005 };
    });
    const { chanceOfProfit } = price(`${VIX}:18C@2`, await deskOn(skewed)).payoff;
    const exact = mixed((forward, vol) => above(20, forward, vol * Math.sqrt(T)));
    expect(Math.abs(chanceOfProfit - exact)).toBeLessThan(0.01);
    expect(above(20) - exact).toBeGreaterThan(0.05);
  });
});

describe('a payoff across expiries and underlyings', () => {
  it("values a calendar's far option for the time that it has left", () => {
    const { payoff } = price(`VXX:${FRIDAY}/${LATER}:30C:calendar@0.8`);
    const left = yearsTo('VXX', LATER) - yearsTo('VXX', FRIDAY);
    const peak = 100 * (call(30, 30 * Math.exp(RATE * left), left, 0.7) - 0.8);
    expect(payoff).toMatchObject({ isExact: false, isChanceApproximate: true });
    expect(Math.abs(payoff.largestGain - peak)).toBeLessThan(5);
    expect(Math.abs(payoff.largestLoss - 80)).toBeLessThan(1);
    expect(payoff.breakEvens).toHaveLength(2);
  });

  it('moves a later future less, as the scenarios do, and bounds nothing by that', () => {
    const spread = price(`VX:${MARCH}/${APRIL}`);
    const power = ((365 * T + 45) / (365 * yearsTo('VIX', APRIL) + 45)) ** 0.9;
    for (const { level, expiry } of spread.payoff.points) {
      expect(expiry).toBeCloseTo(1000 * (20 * (level / 20) ** power - level), 3);
    }
    expect([spread.bid, spread.ask]).toEqual(close([-0.1, 0.1]));
    expect(spread.payoff).toMatchObject({
      largestGain: 'unbounded',
      largestLoss: 'unbounded',
      chanceOfProfit: null,
    });
  });

  it("does not limit a VIX calendar's loss to its cost", () => {
    const [calls, puts] = ['C', 'P'].map(
      (right) => price(`${VIX}/${APRIL}:20${right}:calendar@0.5`).payoff,
    );
    expect(calls.largestLoss).toBe('unbounded');
    expect(puts.largestLoss).toBeCloseTo(2050, -1);
    const [low, high] = calls.breakEvens;
    expect(calls.chanceOfProfit).toBeCloseTo(above(low) - above(high), 2);
    expect(calls.isChanceApproximate).toBe(true);
    expect(calls.assumptions.join()).toContain('can move apart');
  });

  it("lets a later ES future's carry run off", () => {
    const [near, far] = [FRIDAY, JUNE].map((day) => spxForward(TUESDAY, day, 'SPX').forward);
    const { payoff } = price(`SPX:${FRIDAY}:5000C@0, -1 SPX:${FRIDAY}:5000P@0, -2 ES:${JUNE}@5000`);
    for (const { level, expiry } of payoff.points) {
      expect(Math.abs(expiry - 100 * level * (1 - far / near))).toBeLessThan(20);
    }
  });

  it("does not bound an ES spread by the chart's edge, nor give it a chance", () => {
    const [near, far] = [FRIDAY, JUNE].map((day) => spxForward(TUESDAY, day, 'SPX').forward);
    const { payoff } = price(`sell ES:${FRIDAY}/${JUNE}`);
    expect(payoff).toMatchObject({ largestLoss: 'unbounded', chanceOfProfit: null });
    expect(Math.abs(payoff.largestGain - 50 * (far - near))).toBeLessThan(5);
  });

  it("says that a short calendar's loss is only that of its first expiry", () => {
    const { payoff } = price(`sell VXX:${FRIDAY}/${LATER}:30C:calendar`);
    expect(payoff.assumptions.join()).toContain('kept after it can lose more');
  });

  it.each([
    `${VIX}:20/25C`,
    `sell VXX:${FRIDAY}:30:straddle, 20 VXX`,
    `SPX:${FRIDAY}:4800/5200:rr`,
  ])('starts today from no profit, with the slope of the delta of %s', (text) => {
    const { payoff, netDelta, equity, products } = price(text);
    const at = payoff.points.findIndex(({ level }) => level === payoff.level);
    const [here, next] = [payoff.points[at], payoff.points[at + 1]];
    const delta = equity?.delta ?? products.at(0)?.shares ?? netDelta;
    expect(here.today).toBeCloseTo(0, 4);
    expect(Math.abs(next.today / (next.level - here.level) - delta)).toBeLessThan(2);
  });

  it('has the S&P 500 fall as VIX rises, and gives no chance', () => {
    const { payoff } = price(`${VIX}:20P, ES:${JUNE}`);
    expect(payoff.points.at(-1).today).toBeLessThan(-10_000);
    expect(payoff).toMatchObject({ underlying: `VX ${MARCH}`, chanceOfProfit: null });
  });

  it('draws a barrier, and withholds what its path decides', () => {
    const { payoff } = price(`${VIX}:20C:up-out:30@0.5`);
    expect(payoff).toMatchObject({
      breakEvens: close([20.5, 30], 5),
      largestGain: null,
      chanceOfProfit: null,
    });
  });
});

import { daysBetween, VIX_OPTIONS, yearsBetween } from '@vixd/market';
import { blackPrice, createRandom } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { historyOf } from '../src/index.ts';
import {
  APRIL,
  assess,
  calendar,
  futuresQuotes,
  MARCH,
  MAY,
  recordsOf,
  simulatedRecords,
} from './markets.ts';

const [records] = simulatedRecords();
const CALL = `VIX:${APRIL}:20C`;

/**
 * 160 made-up closes to 2026-03-31, which is after market time. Futures move together by a normal
 * 3% a day at 30 days, and volatility moves on its own by `volMove`.
 */
function pastQuotes({ months = 4, vvix = false, options = false, volMove = 0.05, premium } = {}) {
  const random = createRandom(7);
  const dates = ['2026-03-31'];
  while (dates.length < 160) dates.unshift(calendar.previousTradingDay(dates[0]));
  const prices = new Map();
  return dates.flatMap((date, day) => {
    const time = calendar.closeTime(date);
    const [move, vol] = [0.03 * random.normal(), Math.exp(volMove * (day % 2))];
    const eve = calendar.previousTradingDay(date);
    const quotes = calendar.monthlyExpiriesAfter(eve, months + 1).map((expiry) => {
      const beta = (75 / (daysBetween(eve, expiry) + 45)) ** 0.9;
      prices.set(expiry, (prices.get(expiry) ?? 20) * Math.exp(beta * move));
      return { kind: 'settlement', symbol: 'VX', time, date, expiry, last: prices.get(expiry) };
    });
    quotes.length = months;
    if (vvix) quotes.push({ kind: 'index', symbol: 'VVIX', time, last: 90 * vol });
    if (premium) quotes.push({ kind: 'etp', symbol: 'VXX', time, last: 30 * premium ** (day % 2) });
    for (const expiry of options ? calendar.monthlyExpiriesAfter(date, 2) : []) {
      const t = yearsBetween(time, VIX_OPTIONS.settlesAt(expiry));
      for (let strike = 10; strike <= 40; strike += 2) {
        const terms = { expiry, strike, right: 'C' };
        const price = blackPrice({ ...terms, forward: prices.get(expiry), t, vol: 0.9 * vol });
        const sides = { bid: price - 0.005, ask: price + 0.005 };
        if (price > 0.05) quotes.push({ kind: 'option', symbol: 'VIX', time, ...terms, ...sides });
      }
    }
    return quotes;
  });
}

const riskOf = (held, quotes, config) =>
  assess(records, held, { history: historyOf(quotes, calendar), ...config });
const hedged = (symbol, quantity = 100) => {
  const { netDelta } = assess(records, { [symbol]: quantity });
  return { [symbol]: quantity, [`VX:${symbol.split(':')[1]}`]: -netDelta / 1000 };
};
const doubts = ({ reasons }) => reasons.filter((reason) => /^Value at risk/.test(reason)).join();

describe('historical value at risk', () => {
  it.each([10, 1.5, 0.1])(
    'leaves out a settlement at %d times its price, and says so',
    (factor) => {
      const quotes = pastQuotes();
      const isSlip = ({ date, expiry }) => date === '2026-02-10' && expiry === MARCH;
      const slipped = quotes.map((one) =>
        isSlip(one) ? { ...one, last: one.last * factor } : one,
      );
      const missing = quotes.filter(({ date }) => date !== '2026-02-10');
      const risk = riskOf({ VXH6: 1 }, slipped);
      expect(risk.valueAtRisk).toEqual(riskOf({ VXH6: 1 }, missing).valueAtRisk);
      expect(risk.notes.join()).toMatch(/futures on 2026-02-10 and 2026-02-11 are left out/);
    },
  );

  it('leaves out a mistyped close of VVIX', () => {
    const quotes = pastQuotes({ vvix: true });
    const isSlip = ({ symbol, time }) =>
      symbol === 'VVIX' && time === calendar.closeTime('2026-02-10');
    const slipped = quotes.map((one) => (isSlip(one) ? { ...one, last: 900 } : one));
    const risk = riskOf({ [CALL]: -1 }, slipped);
    const missing = quotes.filter((one) => !isSlip(one));
    expect(risk.valueAtRisk).toEqual(riskOf({ [CALL]: -1 }, missing).valueAtRisk);
    expect(risk.notes.join()).toMatch(/VVIX on 2026-02-10/);
  });

  it('is in doubt when its history ended over a year ago', () => {
    const later = recordsOf(futuresQuotes('2027-06-01T15:00Z', { '2027-06-16': 20 }));
    const risk = assess(later, { VXM27: 1 }, { history: historyOf(pastQuotes(), calendar) });
    expect(risk.reasons.join()).toMatch(/ends on 2026-03-31/);
  });

  it("uses neither today's close nor a later one", () => {
    const quotes = pastQuotes({ vvix: true, options: true });
    const earlier = quotes.filter(({ time }) => time < Date.parse('2026-03-05'));
    const [all, known] = [quotes, earlier].map((some) => riskOf(hedged(CALL), some).valueAtRisk);
    expect(all).toEqual(known);
    expect(all).toMatchObject({
      method: 'historical',
      samples: 140,
      volatilitySource: 'option-quotes',
    });
  });

  it("is near the normal quantile of the past days' moves", () => {
    const risk = riskOf({ VXJ6: -1 }, pastQuotes());
    const normal = 2.326 * 0.03 * (75 / (41 + 45)) ** 0.9 * -risk.value;
    expect(risk.valueAtRisk.loss / normal).toBeGreaterThan(0.7);
    expect(risk.valueAtRisk.loss / normal).toBeLessThan(1.6);
    expect(doubts(risk)).toBe('');
  });

  it('rises after a rough day, which it sees in the market and not in the files', () => {
    const history = historyOf(pastQuotes(), calendar);
    const { futures } = history.days.find(({ date }) => date === '2026-03-04');
    const [still, jumped] = [1, 1.3].map((growth) => {
      const prices = Object.fromEntries(
        futures.map(({ expiry, close }) => [expiry, close * growth]),
      );
      const risk = assess(
        recordsOf(futuresQuotes('2026-03-05T16:00Z', prices)),
        { VXJ6: 1 },
        { history },
      );
      return risk.valueAtRisk.loss / risk.value;
    });
    expect(jumped).toBeGreaterThan(1.5 * still);
  });

  it('says so when there are too few days', () => {
    const risk = riskOf({ VXJ6: -1 }, pastQuotes().slice(0, 4 * 21));
    expect(risk).toMatchObject({ status: 'degraded', valueAtRisk: { method: 'simulated' } });
    expect(doubts(risk)).toMatch(/hold 20 days/);
  });

  it('takes neither a gap in the files nor a midday quote for a close', () => {
    const quotes = [2, 3, 4, 5].flatMap((day) =>
      [MARCH, APRIL].map((expiry) => {
        const time = Date.parse(`2026-03-0${day}T${day === 4 ? 17 : 21}:00Z`);
        return { kind: 'future', symbol: 'VX', time, expiry, last: 18 + day };
      }),
    );
    const { days } = historyOf(quotes, calendar);
    expect(days.map(({ date, futures }) => [date, futures[0].move])).toEqual([
      ['2026-03-03', expect.closeTo(Math.log(21 / 20))],
    ]);
  });

  it.each([{ options: true }, { vvix: true }])('moves volatility on its own, from %o', (files) => {
    const quotes = pastQuotes({ ...files, volMove: 0.3 });
    const risk = riskOf(hedged(CALL), quotes);
    // Every other day takes 26% off volatility, give or take the resizing of days.
    const vegaLoss = risk.vega * 100 * risk.positions[0].vol * 0.26;
    expect(risk.valueAtRisk.loss / vegaLoss).toBeGreaterThan(0.9);
    expect(risk.valueAtRisk.loss / vegaLoss).toBeLessThan(1.7);
  });

  it('is not moved by a wide quote', () => {
    const quotes = pastQuotes({ options: true });
    const widened = quotes.map((quote, i) =>
      quote.right && i % 50 === 0 ? { ...quote, ask: 50 } : quote,
    );
    const [clean, spoilt] = [quotes, widened].map(
      (some) => riskOf(hedged(CALL), some).valueAtRisk.loss,
    );
    expect(spoilt / clean).toBeCloseTo(1, 1);
  });

  it('follows valueAtRisk.volResponse where volatility is unknown, and else says that it does not', () => {
    const [low, high] = [0, 2].map((volResponse) => ({ valueAtRisk: { volResponse } }));
    const [calm, rough] = [low, high].map((config) =>
      riskOf({ [CALL]: -100 }, pastQuotes(), config),
    );
    expect(rough.valueAtRisk.loss).toBeGreaterThan(1.2 * calm.valueAtRisk.loss);
    expect(riskOf({ [CALL]: -100 }, pastQuotes({ vvix: true }), high).notes.join()).toMatch(
      /volResponse is not used/,
    );
  });
});

describe("a history that cannot show a book's main risk", () => {
  const vxxAgainstFutures = () => {
    const { delta } = assess(records, { VXX: 10_000 });
    return {
      VXX: 10_000,
      ...Object.fromEntries(delta.map((one) => [`VX:${one.expiry}`, -one.contracts])),
    };
  };
  const straddle = { 'VXX:2026-04-17:30C': 100, 'VXX:2026-04-17:30P': 100 };

  it.each([
    ['hedged options, with futures alone', () => hedged(CALL), {}, /too few closes of VVIX/],
    [
      'VXX options, with VIX options',
      () => straddle,
      { vvix: true, options: true },
      /quotes of VXX/,
    ],
    [
      'far options',
      () => hedged('VIX:2026-08-19:22C'),
      { options: true, months: 7 },
      /days to run/,
    ],
    ['a far spread', () => ({ [`VX:${MAY}`]: 1, VXM6: -1 }), { months: 2 }, /only 2 months/],
    ['a product against its futures', vxxAgainstFutures, {}, /closes of VXX/],
  ])('degrades the record: %s', (_, held, files, reason) => {
    const risk = riskOf(held(), pastQuotes(files));
    expect(risk.status).toBe('degraded');
    expect(doubts(risk)).toMatch(reason);
  });

  it('does not when the files show it, or the risk is a lesser one', () => {
    expect(doubts(riskOf(hedged(CALL), pastQuotes({ options: true })))).toBe('');
    expect(doubts(riskOf(vxxAgainstFutures(), pastQuotes({ premium: 1.01 })))).toBe('');
    expect(doubts(riskOf({ VXX: 100 }, pastQuotes()))).toBe('');
  });
});

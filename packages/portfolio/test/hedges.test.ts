import { markStale, verdictOf } from '@vixd/records';
import { describe, expect, it } from 'vitest';
import { chooseHedges } from '../src/hedging/choose.ts';
import { assessOnce, marketStateOf, riskConfigSchema, suggestHedges } from '../src/index.ts';
import { spxQuotes, TUESDAY, vixQuotes } from './flat-markets.ts';
import { APRIL, assess, bookOf, calendar, MAY, recordsOf, simulatedRecords } from './markets.ts';

const [calm] = simulatedRecords();
const STRADDLE = { [`VIX:${APRIL}:19C`]: -300, [`VIX:${APRIL}:19P`]: -200, [`VX:${MAY}`]: 25 };

const config = riskConfigSchema.parse({ valueAtRisk: { simulatedDays: 200 } });
const inputsOf = (records) => ({ records, state: marketStateOf(records), config, calendar });

function hedgesOf(held, records = calm, days?) {
  return suggestHedges(bookOf(held), { ...inputsOf(records), verdict: verdictOf([]), days });
}

const rowsOf = (held, { trades }) => [
  ...Object.entries(held).map(([symbol, quantity]) => ({ symbol, quantity })),
  ...trades,
];

describe('the choice of hedges', () => {
  // Two moves that are independent on either half of the days, each with a deviation of 1.
  const days = (pattern) => Array.from({ length: 80 }, (_, day) => pattern[day % 8]);
  const [x, y] = [days([1, -1, 1, -1, 1, -1, 1, -1]), days([1, 1, 1, 1, -1, -1, -1, -1])];
  const exposure = (a, b, more = {}) => ({
    days: x.map((_, day) => a * x[day] + b * y[day]),
    scenarios: [0],
    ...more,
  });
  const shortfall = (profits) => -Math.min(...profits);
  const choose = (book, ...offers) => Object.fromEntries(chooseHedges(book, offers, shortfall));

  it('stops at the size where a further lot no longer pays for its spread', () => {
    const score = (lots) => Math.hypot(1000 + 10 * lots, 400) + 2 * 3 * Math.abs(lots);
    const sizes = Array.from({ length: 401 }, (_, index) => index - 200);
    const [best] = sizes.sort((a, b) => score(a) - score(b));
    expect(best).toBe(-70);
    expect(choose(exposure(1000, 400), exposure(10, 0, { cost: 3 }))).toEqual({ 0: best });
  });

  it('takes the cheaper of two like contracts, and sizes a pair together', () => {
    const offers = [
      exposure(10, 0, { cost: 0.2 }),
      exposure(10, 0, { cost: 0.1 }),
      exposure(10, 10, { cost: 0.1 }),
    ];
    expect(choose(exposure(1000, 400), ...offers)).toEqual({ 1: -60, 2: -40 });
  });

  it('takes nothing that is too dear, or that deepens the worst scenario', () => {
    expect(choose(exposure(1000, 0), exposure(10, 0, { cost: 6 }))).toEqual({});
    expect(choose(exposure(1000, 0), exposure(10, 0, { cost: 0.1, scenarios: [5] }))).toEqual({});
  });

  it('takes nothing that helps only on the days that it was chosen on', () => {
    const lucky = { days: x.map((move, day) => (day % 4 < 2 ? 10 * move : 0)), scenarios: [0] };
    expect(choose(exposure(1000, 0), { ...lucky, cost: 0.1 })).toEqual({});
  });
});

describe('the hedges of a book', () => {
  it('buy back a short future at its ask, for half the spread', () => {
    const { bid, ask } = calm.curve.points.find(({ expiry }) => expiry === APRIL);
    const { trades, cost, after } = hedgesOf({ [`VX:${APRIL}`]: -10 });
    expect(trades).toMatchObject([{ symbol: `VX:${APRIL}`, quantity: 10, price: ask }]);
    expect(cost).toBeCloseTo(10 * 1000 * ((ask - bid) / 2), 6);
    expect(after.valueAtRisk).toBeCloseTo(0, 6);
  });

  it('leave the risk that the book has with them really added, and work on other days too', () => {
    const hedges = hedgesOf(STRADDLE);
    const rows = rowsOf(STRADDLE, hedges);
    for (const [figures, held] of [
      [hedges.before, STRADDLE],
      [hedges.after, rows],
    ]) {
      const { valueAtRisk, scenarios } = assess(calm, held);
      expect(figures.valueAtRisk).toBeCloseTo(valueAtRisk.loss, 4);
      expect(figures.expectedShortfall).toBeCloseTo(valueAtRisk.expectedShortfall, 4);
      expect(figures.worstScenario).toBeCloseTo(scenarios.worst.profit, 4);
    }
    const [before, after] = [STRADDLE, rows].map((held) => assess(calm, held, { seed: 77 }));
    expect(after.valueAtRisk.loss).toBeLessThan(before.valueAtRisk.loss / 2);
  });

  it('come in round lots of shares, and only of a product that the book is in', () => {
    const { trades } = hedgesOf({ VXX: 5040 });
    expect(trades).toMatchObject([{ symbol: 'VXX', quantity: -5000 }]);
    expect(hedgesOf(STRADDLE).trades.filter(({ symbol }) => /^VXX/.test(symbol))).toEqual([]);
  });

  it('use no stale quote, and none with one side', () => {
    const staleSmiles = { ...calm, 'smiles:VIX': markStale(calm['smiles:VIX'], 'It is old.') };
    const { trades, notes } = hedgesOf(STRADDLE, staleSmiles);
    expect(new Set(trades.map(({ symbol }) => symbol.split(':')[0]))).toEqual(new Set(['VX']));
    expect(notes.join()).toMatch(/old or in doubt/);

    const points = calm.curve.points.map((point) => ({ ...point, ask: undefined }));
    const none = hedgesOf(STRADDLE, { ...staleSmiles, curve: { ...calm.curve, points } });
    expect(none).toMatchObject({ trades: [], after: none.before, candidates: 0 });
  });

  it("use no silent future's bid and ask, though its options confirm its price", () => {
    const quotedAt = '2026-03-05T15:00:00.000Z';
    const points = calm.curve.points.map((one) =>
      one.expiry === APRIL ? { ...one, quotedAt } : one,
    );
    const { trades } = hedgesOf(
      { [`VX:${APRIL}`]: -10 },
      { ...calm, curve: { ...calm.curve, points } },
    );
    expect(trades.length).toBeGreaterThan(0);
    expect(trades.map(({ symbol }) => symbol)).not.toContain(`VX:${APRIL}`);
  });

  it('stay the same, and are stale, when the whole feed has stopped', () => {
    const stopped = Object.entries(calm).map(([name, one]) => [name, markStale(one, 'It ended.')]);
    expect(hedgesOf(STRADDLE, Object.fromEntries(stopped))).toMatchObject({
      trades: hedgesOf(STRADDLE).trades,
      status: 'stale',
    });
  });

  it("are the same on the days that the book's value at risk has priced already", () => {
    let days;
    assessOnce([bookOf(STRADDLE)], { ...inputsOf(calm), onStress: ([one]) => (days = one.days) });
    expect(days).toHaveLength(200);
    expect(hedgesOf(STRADDLE, calm, days)).toEqual(hedgesOf(STRADDLE));
  });

  it.each([
    ['ES:2026-03-20', 4, { quantity: -4, price: 5014.75, cost: 4 * 50 * 0.25 }],
    ['SPY', -300, { quantity: 300, price: 499.01, cost: expect.closeTo(3, 6) }],
  ])('close %s at its own quote', (symbol, quantity, trade) => {
    const time = TUESDAY;
    const records = recordsOf(
      [
        ...vixQuotes(time),
        ...spxQuotes(time, [['SPX', '2026-03-20']]),
        { kind: 'etp', symbol: 'SPY', time, bid: 498.99, ask: 499.01 },
        { kind: 'future', symbol: 'ES', time, expiry: '2026-03-20', bid: 5014.75, ask: 5015.25 },
      ].filter((quote) => quote.symbol !== (symbol === 'SPY' ? 'ES' : 'SPY')),
    );
    expect(hedgesOf({ [symbol]: quantity }, records).trades).toMatchObject([{ symbol, ...trade }]);
  });

  it('say that they may add risk when a position has no price', () => {
    const { status, reasons } = hedgesOf({ [`VX:${APRIL}`]: 10, VXF20: -10 });
    expect(status).toBe('degraded');
    expect(reasons[0]).toMatch(/leave out 1 of the positions/);
    expect(hedgesOf({ [`VX:${APRIL}`]: 0, VXF20: 1 }).notes[0]).toMatch(/risk is unknown/);
  });

  it('are unavailable for a book with no prices, and not needed by a flat one', () => {
    expect(hedgesOf({ VXF20: 1 })).toMatchObject({ status: 'unavailable', before: null });
    expect(hedgesOf({ [`VX:${APRIL}`]: 0 }).notes[0]).toBe('The book has no risk to hedge.');
  });
});

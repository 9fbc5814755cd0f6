import {
  standardCalendar as calendar,
  snapshotOf,
  type OptionQuote,
  type Quote,
  type Right,
} from '@vixd/market';
import { blackPrice, createRandom } from '@vixd/numerics';
import { isInside, localVolSchema, smilesSchema, type Slice } from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LocalVolSolver } from '../src/index.ts';
import { fit, mean, newFitter, repriceGaps, shareInside, worstConcavity } from './fitting.ts';

const SYMBOLS = ['VIX', 'VXX'] as const;
const ORDINARY = '2025-03-05T15:00:00Z';

function simulator(start = ORDINARY, regime: 'calm' | 'stressed' = 'calm') {
  return new SimulatedMarket({ seed: 7, regime, start: Date.parse(start), calendar });
}

const ordinary = simulator().opening();

function withOptions(quotes: Quote[], change: (option: OptionQuote) => OptionQuote | never[]) {
  return quotes.flatMap((quote): Quote | never[] =>
    quote.kind === 'option' ? change(quote) : quote,
  );
}

/** An expiry's quotes moved to a multiple of their volatilities, with the same spreads. */
function withScaledVols(symbol: string, slice: Slice, factor: number) {
  return withOptions(ordinary, (option) => {
    if (option.symbol !== symbol || option.expiry !== slice.expiry) return option;
    const vol = slice.quotes.find(({ strike }) => strike === option.strike)?.modelVol;
    if (!vol || option.bid === undefined || option.ask === undefined) return [];
    const change =
      blackPrice({ ...slice, ...option, vol: factor * vol }) -
      blackPrice({ ...slice, ...option, vol });
    return option.bid + change > 0
      ? { ...option, bid: option.bid + change, ask: option.ask + change }
      : [];
  });
}

describe.each(SYMBOLS)('the %s surface', (symbol) => {
  const base = fit(ordinary, symbol);

  it('is ok on an ordinary day, and lists every two-sided quote', () => {
    expect(base.smiles).toMatchObject({ status: 'ok', reasons: [] });
    const twoSided = snapshotOf(ordinary)!.options[symbol].filter(({ bid, ask }) => bid && ask);
    const listed = base.smiles.slices.flatMap(({ quotes }) => quotes);
    expect(listed).toHaveLength(twoSided.length);
    expect(listed.filter(isInside).length / listed.length).toBeGreaterThan(0.98);
  });

  describe.each(['calm', 'stressed'] as const)('in a %s market', (regime) => {
    it.each([
      ['on an ordinary day', ORDINARY],
      ["on a VIX expiry's eve", '2025-06-17T19:55:00Z'],
      ['a minute before VIX settles', '2025-06-18T13:29:00Z'],
      ['two minutes before VXX options expire', '2025-06-20T19:58:00Z'],
    ])('fits, is convex and gives its own smiles %s', (_, time) => {
      const result = fit(simulator(time, regime).opening(), symbol);
      const { slices } = smilesSchema.parse(result.smiles);
      localVolSchema.parse(result.localVol);
      expect(shareInside(slices)).toBeGreaterThan(0.98);
      expect(Math.max(...slices.map(worstConcavity))).toBeLessThan(1e-9);
      expect(mean(repriceGaps(result))).toBeLessThan(0.2);
      expect(Math.max(...repriceGaps(result))).toBeLessThan(1);
    });
  });

  it('has no calendar arbitrage (Drimus and Farkas, equation 10)', () => {
    const pricer = new LocalVolSolver(base.localVol);
    const { slices } = base.smiles;
    slices.slice(1).forEach(({ t, forward, discount, quotes }, i) => {
      const early = slices[i];
      const speed = base.localVol.meanReversion;
      const persistence = speed ? Math.exp(-speed * (t - early.t)) : forward / early.forward;
      for (const { strike, model, earlyExercise } of quotes.filter(({ right }) => right === 'C')) {
        const [earlier] = pricer.calls(early.t, [early.forward + (strike - forward) / persistence]);
        expect((model - earlyExercise) / discount).toBeGreaterThan(persistence * earlier - 1e-4);
      }
    });
  });

  it.each([
    [
      'four quotes in five are missing',
      (option: OptionQuote, draw: number) => (draw < 0.8 ? [] : option),
    ],
    ['there are only calls', (option: OptionQuote) => (option.right === 'C' ? option : [])],
  ])('fits when %s', (_, change) => {
    const random = createRandom(3);
    const { slices } = fit(
      withOptions(ordinary, (option) => change(option, random.uniform())),
      symbol,
    ).smiles;
    expect(slices.length).toBeGreaterThanOrEqual(base.smiles.slices.length - 2);
    expect(shareInside(slices)).toBeGreaterThan(0.97);
  });

  it.each([3, 0.3])('is not bent by a tight quote at %d times its price', (factor) => {
    const { expiry, forward, quotes } = base.smiles.slices[3];
    const wild = quotes.find(({ strike, right }) => right === 'C' && strike > 1.1 * forward)!;
    const isWild = (option: OptionQuote) =>
      option.expiry === expiry && option.strike === wild.strike && option.right === 'C';
    const changed = withOptions(ordinary, (option) =>
      isWild(option) ? { ...option, bid: factor * wild.bid, ask: factor * wild.bid } : option,
    );
    const slice = fit(changed, symbol).smiles.slices[3];
    expect(slice.excluded).toContainEqual(
      expect.objectContaining({ strike: wild.strike, right: 'C' }),
    );
    slice.quotes.forEach(({ model }, i) =>
      expect(Math.abs(model - quotes[i].model)).toBeLessThan(0.01),
    );
  });

  it.each([2.5, 0.3])(
    'loses only an expiry that is quoted at %d times its volatilities',
    (factor) => {
      const bad = base.smiles.slices[2];
      const { slices, status, reasons } = fit(withScaledVols(symbol, bad, factor), symbol).smiles;
      expect(status).toBe('degraded');
      expect(reasons).toContainEqual(expect.stringMatching(`${bad.expiry}.*calendar arbitrage`));
      expect(slices.filter(({ quotes }) => !quotes.some(({ fitted }) => fitted))).toMatchObject([
        { expiry: bad.expiry },
      ]);
      expect(shareInside(slices)).toBeGreaterThan(0.99);
      expect(Math.abs(slices[2].atmVol! - bad.atmVol!)).toBeLessThan(0.05);
    },
  );

  describe('with an expiry that only a first fit shows to be too dear', () => {
    const bad = base.smiles.slices[2];
    const spiked = snapshotOf(withScaledVols(symbol, bad, 1.4));
    /** In error bars. */
    const worstMove = ({ slices }) =>
      Math.max(
        ...base.smiles.slices.map(({ expiry, atmVol, atmVolError }, i) =>
          expiry === bad.expiry ? 0 : Math.abs(slices[i].atmVol - atmVol) / atmVolError,
        ),
      );

    it('fits the later ones again without it', () => {
      const result = newFitter(symbol).fit(spiked);
      expect(result.smiles.reasons).toEqual([expect.stringMatching(`${bad.expiry}.*calendar`)]);
      expect(worstMove(result.smiles)).toBeLessThan(0.5);
      expect(Math.max(...repriceGaps(result))).toBeLessThan(1);
    });

    it('refits them without it too, and takes it back', () => {
      const fitter = newFitter(symbol);
      fitter.fit(snapshotOf(ordinary));
      for (const snapshot of [spiked, spiked, snapshotOf(ordinary)]) {
        const { smiles } = fitter.refit(snapshot);
        expect(smiles.reasons).toHaveLength(snapshot === spiked ? 1 : 0);
        expect(worstMove(smiles)).toBeLessThan(0.5);
      }
    });
  });

  it('gives a very wide expiry the smile of its neighbours', () => {
    const { expiry, atmVol } = base.smiles.slices[2];
    const widened = withOptions(ordinary, (option) =>
      option.expiry === expiry && option.ask
        ? { ...option, bid: option.bid && 0.5 * option.bid, ask: option.ask + 2 }
        : option,
    );
    const { slices, notes } = fit(widened, symbol).smiles;
    expect(shareInside(slices)).toBeGreaterThan(0.99);
    expect(Math.abs(slices[2].atmVol! - atmVol!)).toBeLessThan(0.1);
    expect(notes).toContainEqual(expect.stringMatching(`too wide.*${expiry}`));
  });

  it('holds still when one quote moves by a tenth of a cent', () => {
    const fitter = newFitter(symbol);
    fitter.fit(snapshotOf(ordinary)!);
    const before = fitter.fit(snapshotOf(ordinary)!).localVol;
    const { expiry, quotes } = base.smiles.slices[1];
    const { strike } = quotes.findLast(({ fitted }) => fitted)!;
    const nudged = withOptions(ordinary, (option) =>
      option.expiry === expiry && option.strike === strike
        ? { ...option, ask: option.ask! + 0.001 }
        : option,
    );
    const volsOf = ({ slabs }) => slabs.map(({ to, levels, vols }) => ({ to, levels, vols }));
    expect(volsOf(fitter.fit(snapshotOf(nudged)!).localVol)).toEqual(volsOf(before));
  });

  it('stays, warm through an hour of quotes, within a tenth of a spread of a cold fit', () => {
    const market = simulator();
    const quotes = market.opening();
    const fitter = newFitter(symbol);
    for (let minute = 0; minute <= 60; minute += 5) {
      quotes.push(...market.advanceTo(Date.parse(ORDINARY) + 60_000 * minute));
      const snapshot = snapshotOf(quotes)!;
      const [warm, cold] = [fitter, newFitter(symbol)].map(
        (one) => one.fit(snapshot).smiles.slices,
      );
      expect(shareInside(warm)).toBeGreaterThan(0.98);
      const spreadsApart = warm.flatMap((slice, i) =>
        slice.quotes.flatMap(({ model, bid, ask, fitted }, j) =>
          fitted ? Math.abs(model - cold[i].quotes[j].model) / (ask - bid) : [],
        ),
      );
      expect(mean(spreadsApart)).toBeLessThan(0.1);
    }
  });

  it('is unavailable once every quote is withdrawn', () => {
    const { smiles, localVol } = fit(
      withOptions(ordinary, (option) => ({ ...option, bid: undefined, ask: undefined })),
      symbol,
    );
    expect(smiles).toMatchObject({ status: 'unavailable', slices: [] });
    expect(localVol).toMatchObject({ status: 'unavailable', spot: null, slabs: [] });
  });

  it('is a valid, convex record whatever the quotes', () => {
    const time = Date.parse(ORDINARY);
    const cents = (max: number) => fc.integer({ min: 1, max: 100 * max }).map((n) => n / 100);
    const expiry = fc.constantFrom(
      '2025-03-05',
      '2025-03-06',
      '2025-03-18',
      '2025-04-16',
      '2027-01-20',
    );
    const option = fc
      .record({
        expiry,
        strike: fc.oneof(fc.integer({ min: 15, max: 25 }), cents(300)),
        right: fc.constantFrom<Right>('C', 'P'),
        bid: fc.option(fc.oneof(cents(3), cents(50)), { nil: undefined }),
        spread: fc.oneof(fc.constant(0), cents(5)),
      })
      .map(({ spread, ...terms }): Quote => ({
        kind: 'option',
        symbol,
        time,
        ...terms,
        ask: (terms.bid ?? 0.01) + spread,
      }));
    const underlying = fc.oneof(
      fc
        .record({ expiry, last: cents(90) })
        .map((terms): Quote => ({ kind: 'future', symbol: 'VX', time, ...terms })),
      cents(90).map((last): Quote => ({ kind: 'index', symbol: 'VIX', time, last })),
      cents(90).map((last): Quote => ({ kind: 'etp', symbol: 'VXX', time, last })),
    );
    const fitter = newFitter(symbol);
    fc.assert(
      fc.property(
        fc.array(option, { minLength: 1, maxLength: 40, size: 'max' }),
        fc.array(underlying),
        (options, ticks) => {
          const { smiles, localVol } = fitter.fit(
            snapshotOf([...options, ...ticks], { rate: 0.04 })!,
          );
          for (const slice of smilesSchema.parse(smiles).slices)
            expect(worstConcavity(slice)).toBeLessThan(1e-8);
          for (const { vols } of localVolSchema.parse(localVol).slabs)
            expect(Math.min(...vols)).toBeGreaterThan(0);
        },
      ),
      { seed: 4, numRuns: 300 },
    );
  });
});

describe('a small VIX chain', () => {
  const [time, expiry] = [Date.parse('2025-04-21T13:30:00Z'), '2025-05-21'];
  const quote = (strike: number, right: Right, price: number): Quote => ({
    kind: 'option',
    symbol: 'VIX',
    time,
    expiry,
    strike,
    right,
    bid: price - 0.01,
    ask: price + 0.01,
  });
  const fitOn = (spot: number, forward: number, options: Quote[]) =>
    fit([
      { kind: 'index', symbol: 'VIX', time, last: spot },
      { kind: 'future', symbol: 'VX', time, expiry, last: forward },
      ...options,
    ]).smiles;

  it('is priced on its future, not on spot', () => {
    const [{ quotes }] = fitOn(15, 18, [quote(18, 'C', 1.847719), quote(18, 'P', 1.847719)]).slices;
    expect(quotes.map(({ modelVol }) => modelVol)).toEqual([
      expect.closeTo(0.9, 3),
      expect.closeTo(0.9, 3),
    ]);
  });

  it('reports a butterfly arbitrage, and stays convex', () => {
    const { slices, status, reasons } = fitOn(19, 19, [
      quote(18, 'C', 3),
      quote(20, 'C', 2.6),
      quote(22, 'C', 1.8),
    ]);
    expect(status).toBe('degraded');
    expect(reasons).toEqual([expect.stringMatching(/20C.*butterfly/)]);
    expect(slices[0].quotes.map(isInside)).toEqual([true, false, true]);
    expect(worstConcavity(slices[0])).toBe(0);
  });

  it.each([
    ['alone', []],
    ['beside a put', [quote(15, 'P', 0.2)]],
  ])('gives a call below intrinsic value, %s, a reason and no volatility', (_, twin) => {
    const [slice] = fitOn(19, 19, [
      quote(15, 'C', 3.5),
      ...twin,
      quote(20, 'C', 1.5),
      quote(22, 'C', 0.95),
    ]).slices;
    expect(slice.quotes[0]).toMatchObject({ bidVol: null, askVol: null, fitted: false });
    expect(slice.excluded).toEqual([
      { strike: 15, right: 'C', reason: expect.stringContaining('intrinsic') },
    ]);
    expect(shareInside([slice])).toBe(1);
  });

  it('meets far penny bids with two days left, and does not chase their mids', () => {
    const later = Date.parse('2025-05-19T13:30:00Z');
    const quotes: Quote[] = [
      { kind: 'future', symbol: 'VX', time, expiry, last: 15 },
      ...[quote(14, 'P', 0.08), quote(15, 'C', 0.45), quote(16, 'C', 0.17)],
      ...[20, 25, 30].map((strike) => ({ ...quote(strike, 'C', 0), bid: 0.01, ask: 0.15 })),
    ];
    const { smiles, localVol } = fit(quotes.map((one) => ({ ...one, time: later })));
    expect(shareInside(smiles.slices)).toBe(1);
    expect(Math.max(...localVol.slabs[0].vols)).toBeLessThan(12);
  });

  it('reaches a volatility of 789% on a far call with two days left', () => {
    const later = Date.parse('2025-05-19T13:30:00Z');
    const quotes: Quote[] = [
      { kind: 'future', symbol: 'VX', time, expiry, last: 15 },
      quote(15, 'C', 0.6),
      quote(60, 'C', 0.05),
    ];
    const [slice] = fit(quotes.map((one) => ({ ...one, time: later }))).smiles.slices;
    expect(shareInside([slice])).toBe(1);
    expect(slice.quotes[1].modelVol).toBeCloseTo(7.89, 0);
  });
});

import { productTable, valueProducts } from '@vixd/etp';
import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import {
  Calendar,
  standardCalendar as calendar,
  DAY_MS,
  formatEvent,
  HOUR_MS,
  instrumentId,
  isMarketQuote,
  isWithdrawn,
  markPrice,
  MINUTE_MS,
  optionSpec,
  parseEventText,
  QuoteCache,
  snapshotOf,
  type Quote,
} from '@vixd/market';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { REGIMES, SimulatedMarket, type SimulationOptions } from '../src/index.ts';

const START = Date.parse('2025-06-03T15:00:00Z');

const marketOf = (options: Partial<SimulationOptions> = {}) =>
  new SimulatedMarket({ seed: 1, regime: 'calm', start: START, calendar, ...options });

function run(market: SimulatedMarket, from: number, stepMs: number, steps: number): Quote[] {
  return Array.from({ length: steps }, (_, step) =>
    market.advanceTo(from + (step + 1) * stepMs),
  ).flat();
}

function ofKind<Kind extends Quote['kind']>(quotes: Quote[], kind: Kind) {
  return quotes.filter((quote): quote is Extract<Quote, { kind: Kind }> => quote.kind === kind);
}

const distinct = <T>(values: T[]) => [...new Set(values)];

/** Labelled events that read back unchanged, in time order, and none after `time`. */
function expectValid(quotes: Quote[], time: number) {
  const faulty = quotes.filter(
    (quote, i) =>
      quote.origin !== 'simulated' ||
      quote.time < (quotes[i - 1]?.time ?? 0) ||
      parseEventText(formatEvent(quote), time).rejection !== undefined ||
      quote.time > time,
  );
  expect(faulty).toEqual([]);
}

describe('the opening cache', () => {
  const opening = marketOf().opening();

  it('has the index, the futures, eight products, the last close and a rate', () => {
    const { indices, futures, etps, closes, rateSource } = snapshotOf(opening)!;
    const monthlies = calendar.monthlyExpiriesAfter('2025-06-03', 9);
    const products = ['SVIX', 'SVXY', 'UVIX', 'UVXY', 'VIXM', 'VIXY', 'VXX', 'VXZ'];
    expect(Object.keys(indices)).toEqual(['VIX']);
    expect(futures.map(({ expiry }) => expiry)).toEqual(
      expect.arrayContaining([...monthlies, '2025-06-11']),
    );
    expect(Object.keys(etps).sort()).toEqual(products);
    expect(Object.keys(closes.settlements['2025-06-02'])).toEqual(
      expect.arrayContaining(monthlies),
    );
    for (const symbol of products) {
      expect(closes.navs[symbol]).toMatchObject([
        { date: '2025-06-02', sharesOutstanding: expect.any(Number) },
      ]);
    }
    expect(rateSource).toBe('event');
  });

  it('lists VXX options on Fridays, and on the Thursday before a holiday', () => {
    const options = ofKind(opening, 'option').filter(({ symbol }) => symbol === 'VXX');
    expect(distinct(options.map(({ expiry }) => expiry.slice(5)))).toEqual(
      '06-06 06-13 06-20 06-27 07-03 07-11 07-18 08-15 09-19 10-17'.split(' '),
    );
  });

  it('quotes both rights of every strike, in cents below 3 and in nickels above', () => {
    const options = ofKind(opening, 'option');
    const ids = new Set(options.map(instrumentId));
    const isOnTick = (price = 0) => Math.round(100 * price) % (price < 3.05 ? 1 : 5) === 0;
    expect(options.length).toBeGreaterThan(2000);
    expect(options.filter((quote) => !ids.has(instrumentId({ ...quote, right: 'P' })))).toEqual([]);
    expect(options.filter(({ bid, ask }) => !isOnTick(bid) || !isOnTick(ask))).toEqual([]);
    expect(options.some(({ bid }) => bid === undefined)).toBe(true);
  });

  it.each([
    ['calm', 1],
    ['stressed', -1],
  ] as const)('has a %s curve with a slope of sign %d', (regime, sign) => {
    for (let seed = 1; seed <= 5; seed++) {
      const { futures } = snapshotOf(marketOf({ regime, seed }).opening())!;
      const prices = futures
        .filter(({ expiry }) => calendar.isMonthlyExpiry(expiry))
        .map(markPrice);
      expect([1, 2].map((month) => Math.sign(prices[month]! - prices[month - 1]!))).toEqual([
        sign,
        sign,
      ]);
    }
  });

  it('is whole and valid whenever it starts', () => {
    const times = fc.integer({ min: Date.parse('2009-01-01'), max: Date.parse('2045-01-01') });
    const edges = [
      '2025-06-18T13:30:00Z',
      '2025-06-20T20:00:00Z',
      '2025-06-20T19:59:59.999Z',
      '2012-10-30T15:00:00Z',
      '2019-06-21T20:05:00Z',
    ];
    const property = fc.property(times, fc.constantFrom(...REGIMES), (start, regime) => {
      const quotes = marketOf({ start, regime }).opening();
      expectValid(quotes, start);
      const { marketTime, options, futures, etps, indices } = snapshotOf(quotes)!;
      expect(marketTime).toBe(start);
      const live = options.VIX.length + options.VXX.length + futures.length;
      expect(live + Object.keys({ ...etps, ...indices }).length).toBe(
        quotes.filter(isMarketQuote).length,
      );
    });
    const examples = edges.map((time): [number, 'calm'] => [Date.parse(time), 'calm']);
    fc.assert(property, { seed: 1, numRuns: 20, examples });
  });
});

describe('a running market', () => {
  it('repeats for a seed, and differs between seeds', () => {
    const quotesOf = (seed: number) =>
      run(marketOf({ seed }), START, 500, 20).map(formatEvent).join();
    expect(quotesOf(1)).toBe(quotesOf(1));
    expect(quotesOf(1)).not.toBe(quotesOf(2));
  });

  it('gives nothing for a time that has passed', () => {
    const market = marketOf();
    expect([market.advanceTo(START), market.advanceTo(START - 1)]).toEqual([[], []]);
  });

  it('quotes every instrument within a minute, even on a Sunday night', () => {
    const start = Date.parse('2025-06-08T07:00:00Z');
    const market = marketOf({ start });
    const listed = market.opening().filter(isMarketQuote).map(instrumentId);
    const quotes = run(market, start, 250, 240);
    expect(distinct(quotes.map(instrumentId)).sort()).toEqual(listed.sort());
    expect(distinct(ofKind(quotes, 'index').map(({ last }) => last)).length).toBeGreaterThan(3);
  });

  it('sends the rate of quotes that it is asked for', () => {
    const market = marketOf({ quotesPerSecond: 5000 });
    market.opening();
    expect(run(market, START, 7, 1000).length / 7 / 5000).toBeCloseTo(1, 1);
  });

  it.each(REGIMES)('keeps a %s cache that vixd can fit and value', (regime) => {
    const market = marketOf({ regime });
    const cache = new QuoteCache();
    const closeAndEvening = run(market, START + 5 * HOUR_MS - MINUTE_MS, 1000, 300);
    for (const quote of [...marketOf({ regime }).opening(), ...closeAndEvening]) cache.apply(quote);
    const snapshot = cache.snapshot()!;
    for (const symbol of ['VIX', 'VXX'] as const) {
      const settings = fitSettingsSchema.parse({});
      const { smiles } = new SurfaceFitter({
        spec: optionSpec(symbol),
        calendar,
        settings,
        now: () => 0,
      }).fit(snapshot);
      const quotes = smiles.slices.flatMap((slice) => slice.quotes);
      const inside = quotes.filter(({ bid, ask, model }) => bid <= model && model <= ask);
      expect(smiles.reasons).toEqual([]);
      expect(inside.length / quotes.length).toBeGreaterThan(0.97);
    }
    const values = valueProducts({
      ticks: snapshot,
      forwards: [],
      calendar,
      products: productTable(),
    });
    expect(values.map(({ status }) => status)).toEqual(Array(8).fill('ok'));
    for (const { premium } of values) expect(Math.abs(premium!)).toBeLessThan(0.005);
  });
});

describe('closes and expiries', () => {
  const start = Date.parse('2025-06-16T15:00:00Z');
  const market = marketOf({ start });
  const opening = market.opening();
  const week = run(market, start, 6 * HOUR_MS, 28);

  it('settles on trading days only, with the expiring future for the last time', () => {
    const settlements = ofKind(week, 'settlement');
    const days = ['2025-06-16', '2025-06-17', '2025-06-18', '2025-06-20'];
    expect(distinct(settlements.map(({ date }) => date))).toEqual(days);
    expect(
      settlements.filter(({ expiry }) => expiry === '2025-06-18').map(({ date }) => date),
    ).toEqual(days.slice(0, 3));
    expectValid(week, start + 7 * DAY_MS);
  });

  it("closes VXX by the issuer's formula", () => {
    const all = [...opening, ...week];
    const settle = (date: string, expiry: string) =>
      ofKind(all, 'settlement').find((quote) => quote.date === date && quote.expiry === expiry)!
        .last;
    const nav = (date: string) =>
      ofKind(all, 'nav').find((quote) => quote.date === date && quote.symbol === 'VXX')!.last;
    // After the close of Friday the 13th, two of the period's 19 business days are left.
    const basket = (date: string) =>
      2 * settle(date, '2025-06-18') + 17 * settle(date, '2025-07-16');
    const interest = (1 - (0.04 * 91) / 360) ** (-3 / 91) - 1;
    const growth =
      (basket('2025-06-16') / basket('2025-06-13') + interest) * (1 - 0.0089 / 365) ** 3;
    expect(nav('2025-06-16')).toBeCloseTo(nav('2025-06-13') * growth, 3);
  });

  it('withdraws VIX options at the close before they settle, and lists new contracts', () => {
    const june = ofKind(week, 'option').filter(
      ({ symbol, expiry }) => symbol === 'VIX' && expiry === '2025-06-18',
    );
    expect(isWithdrawn(june.at(-1)!)).toBe(true);
    expect(june.at(-1)!.time).toBe(calendar.closeTime('2025-06-17'));
    const expiriesOf = (quotes: Quote[]) =>
      quotes.flatMap((quote) =>
        isMarketQuote(quote) && 'expiry' in quote ? `${quote.symbol} ${quote.expiry}` : [],
      );
    for (const added of ['VX 2026-03-18', 'VIX 2026-02-18', 'VIX 2025-07-23', 'VXX 2025-08-01']) {
      expect([expiriesOf(opening).includes(added), expiriesOf(week).includes(added)]).toEqual([
        false,
        true,
      ]);
    }
  });

  it("does not settle on a user's closure", () => {
    const closed = marketOf({ start, calendar: new Calendar({ closures: ['2025-06-16'] }) });
    const dates = ofKind(closed.advanceTo(start + 2 * DAY_MS), 'nav').map(({ date }) => date);
    expect(distinct(dates)).toEqual(['2025-06-17']);
  });

  it.each(REGIMES)('stays valid through a %s year', (regime) => {
    const long = marketOf({ regime });
    for (let time = START + 73 * DAY_MS; time <= START + 365 * DAY_MS; time += 73 * DAY_MS) {
      const quotes = long.advanceTo(time);
      expectValid(
        quotes.filter((quote) => quote.kind !== 'option' || quote.time === time),
        time,
      );
      const { options, etps } = snapshotOf(long.opening())!;
      const isNear = ({ strike }: { strike: number }) =>
        Math.abs(strike / markPrice(etps.VXX)! - 1) < 0.1;
      const expiries = options.VXX.filter(isNear).map(({ expiry }) => expiry);
      expect(distinct(expiries).length).toBeGreaterThanOrEqual(6);
    }
  });
});

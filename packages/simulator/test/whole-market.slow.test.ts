import {
  Calendar,
  standardCalendar as calendar,
  conventionsOf,
  DAY_MS,
  formatEvent,
  HOUR_MS,
  isWithdrawn,
  markPrice,
  parseEventText,
  settlementTime,
  snapshotOf,
  type OptionQuote,
  type Quote,
} from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { REGIMES, SimulatedMarket, UNDERLYINGS } from '../src/index.ts';
import type { SimulationOptions, TrueSlice } from '../src/index.ts';

/** A Monday, in the week of a quarterly expiry. */
const START = Date.parse('2025-09-15T15:00:00Z');

function open(options: Partial<SimulationOptions> = {}) {
  const defaults = { seed: 1, regime: 'calm', start: START, calendar } as const;
  const market = new SimulatedMarket({ ...defaults, underlyings: UNDERLYINGS, ...options });
  const quotes = market.opening();
  return { market, quotes, snapshot: snapshotOf(quotes)! };
}

const sliceOf = (slices: TrueSlice[], { expiry, root, symbol }: OptionQuote) =>
  slices.find((slice) => slice.expiry === expiry && slice.root === (root ?? symbol))!;

/** The mean of a payoff whose second derivative is `weight`, less its value at the forward. */
function replicate({ forward, discount, price }: TrueSlice, weight: (strike: number) => number) {
  let sum = 0;
  for (let k = -6 + 0.0005; k < 4; k += 0.001) {
    const strike = forward * Math.exp(k);
    sum += price(strike, k < 0 ? 'P' : 'C') * weight(strike) * strike * 0.001;
  }
  return sum / discount;
}
const totalVariance = (slice: TrueSlice) => replicate(slice, (strike) => 2 / strike ** 2);

describe.each(REGIMES)('the whole %s market', (regime) => {
  const { market, quotes, snapshot } = open({ regime });

  it('sends valid events for ten underlyings, the index, its hedges and a yield curve', () => {
    const refused = quotes.filter((quote) => parseEventText(formatEvent(quote), START).rejection);
    expect(refused).toEqual([]);
    expect(Object.keys(snapshot.options).sort()).toEqual(
      'SPX SVIX SVXY UVIX UVXY VIX VIXM VIXY VXX VXZ'.split(' '),
    );
    const index = snapshot.indices.SPX.last!;
    expect(10 * markPrice(snapshot.etps.SPY)!).toBeCloseTo(index, 0);
    expect(snapshot.equityFutures!.map(({ expiry }) => expiry)).toEqual([
      '2025-09-19',
      '2025-12-19',
    ]);
    for (const future of snapshot.equityFutures!) {
      const { forward } = market.truth('SPX').find(({ expiry }) => expiry === future.expiry)!;
      expect(Math.abs(markPrice(future)! - forward)).toBeLessThan(0.13);
    }
    const yields = snapshot.closes.yields!.toSorted((a, b) => a.days - b.days);
    expect(Math.abs(yields.at(-1)!.last - yields[0].last)).toBeGreaterThan(0.005);
  });

  it.each(UNDERLYINGS)('quotes %s around prices that are free of arbitrage', (symbol) => {
    const slices = market.truth(symbol);
    const outside = snapshot.options[symbol].filter((quote) => {
      const price = sliceOf(slices, quote).price(quote.strike, quote.right);
      return price < (quote.bid ?? -1e-9) || price > quote.ask!;
    });
    expect(outside).toEqual([]);

    const { discounting } = conventionsOf(snapshot);
    for (const { expiry, root, strikes, price, discount } of slices) {
      expect(discount).toBeCloseTo(discounting.discount(settlementTime(symbol, expiry, root)), 12);
      for (const [right, sign] of [['C', -1] as const, ['P', 1] as const]) {
        const slopes = strikes.slice(1).map((strike, i) => {
          return (price(strike, right) - price(strikes[i], right)) / (strike - strikes[i]);
        });
        // A finite-difference solution is convex only to within its own error.
        expect(slopes.filter((slope) => sign * slope < -1e-6 || sign * slope > 1.001)).toEqual([]);
        expect(slopes.filter((slope, i) => slope < slopes[i - 1] - 1e-3)).toEqual([]);
      }
    }
    if (symbol === 'VIX') return;
    for (const moneyness of [0.8, 0.95, 1, 1.05, 1.2]) {
      const totals = slices.map(({ vol, forward, t }) => (vol(moneyness * forward) ?? 0) ** 2 * t);
      expect(totals).toEqual(totals.toSorted((a, b) => a - b));
    }
  });

  it('never prices an American option below exercise, and pays for the right to it', () => {
    const spot = markPrice(snapshot.etps.UVXY)!;
    const { strikes, price, forward, discount, t } = market.truth('UVXY').at(-1)!;
    for (const strike of strikes) {
      expect(price(strike, 'C')).toBeGreaterThan(spot - strike - 0.01);
      expect(price(strike, 'P')).toBeGreaterThan(strike - spot - 0.01);
    }
    const overParity = (strike: number) =>
      price(strike, 'C') - price(strike, 'P') - discount * (forward - strike);
    expect(overParity(strikes[0])).toBeGreaterThan(0.05);
    expect(overParity(strikes.at(-1)!)).toBeLessThan(-0.05);
    expect(-Math.log((discount * forward) / spot) / t).toBeCloseTo(0.06, 2);
  });

  it("has SPX strips that give VIX by Cboe's interpolation", () => {
    const [near, next] = ['2025-10-10', '2025-10-17'].map((date) =>
      market.truth('SPX').find(({ expiry }) => expiry === date)!,
    );
    const share = (30 / 365 - near.t) / (next.t - near.t);
    const variance = (1 - share) * totalVariance(near) + share * totalVariance(next);
    expect(100 * Math.sqrt((variance * 365) / 30)).toBeCloseTo(snapshot.indices.VIX.last!, 1);
  });

  it('has the forward variance that a VX future and its options replicate', () => {
    // A full board lists the day on which October's future settles, and the day before.
    const { market } = open({ regime, start: Date.parse('2025-09-23T15:00Z'), spxContracts: 6000 });
    const [from, to] = ['2025-10-22', '2025-11-21'].map((date) =>
      market.truth('SPX').find(({ expiry }) => expiry === date)!,
    );
    const eve = market.truth('SPX').find(({ expiry }) => expiry === '2025-10-21')!;
    const atOpen = 0.7 * totalVariance(eve) + 0.3 * totalVariance(from);
    const vix = market.truth('VIX').find(({ expiry }) => expiry === '2025-10-22')!;
    const fromVix = Math.sqrt(vix.forward ** 2 + replicate(vix, () => 2));
    const fromSpx = 100 * Math.sqrt(((totalVariance(to) - atOpen) * 365) / 30);
    expect(Math.abs(fromSpx / fromVix - 1)).toBeLessThan(0.01);
    expect(fromSpx / vix.forward).toBeGreaterThan(1.03);
  });

  it('moves the index against VIX', () => {
    const { market } = open({ regime, underlyings: ['SPX'], spxContracts: 1000 });
    const levels = Array.from({ length: 300 }, (_, step) => {
      const quotes = market.advanceTo(START + (step + 1) * 4 * HOUR_MS);
      const level = (name: string) =>
        quotes.findLast(({ kind, symbol }) => kind === 'index' && symbol === name)!.last!;
      return [Math.log(level('SPX')), Math.log(level('VIX'))];
    });
    const sum = (a: number, b: number) =>
      levels
        .slice(1)
        .reduce((s, now, i) => s + (now[a] - levels[i][a]) * (now[b] - levels[i][b]), 0);
    const correlation = sum(0, 1) / Math.sqrt(sum(0, 0) * sum(1, 1));
    expect(correlation).toBeLessThan(-0.55);
    expect(correlation).toBeGreaterThan(-0.92);
  });

  it('stays valid, and no larger than twice its first size, through a quarter', () => {
    const { market, quotes } = open({ regime, seed: 4 });
    const end = START + 100 * DAY_MS;
    market.advanceTo(end);
    const later = market.opening();
    expect(later.filter((quote) => parseEventText(formatEvent(quote), end).rejection)).toEqual([]);
    expect(later.length).toBeLessThan(2 * quotes.length);
  });
});

describe('the SPX board', () => {
  const { market } = open();
  const listed = market.truth('SPX').map(({ root, expiry }) => `${root} ${expiry}`);

  it("lists today's expiry, and both roots on a third Friday", () => {
    expect(listed.slice(0, 6)).toEqual([
      ...['SPXW 2025-09-15', 'SPXW 2025-09-16', 'SPXW 2025-09-17', 'SPX 2025-09-19'],
      ...['SPXW 2025-09-19', 'SPXW 2025-09-26'],
    ]);
  });

  it('has a skew of about a vol point for each percent of strike, at one month', () => {
    const { vol, forward } = market.truth('SPX').find(({ expiry }) => expiry === '2025-10-17')!;
    const slope = (vol(1.01 * forward)! - vol(0.99 * forward)!) / 0.02;
    expect(slope).toBeLessThan(-0.8);
    expect(slope).toBeGreaterThan(-1.8);
  });

  it('withdraws what settles at the open, at the close before', () => {
    const isStandard = (quote: Quote) =>
      ['SPX', 'ES'].includes(quote.symbol) &&
      'expiry' in quote &&
      quote.expiry === '2025-09-19' &&
      !('root' in quote);
    const quotes = open().market.advanceTo(Date.parse('2025-09-19T12:00Z')).filter(isStandard);
    for (const name of ['SPX', 'ES']) {
      const last = quotes.findLast(({ symbol }) => symbol === name)!;
      expect([isWithdrawn(last), last.time]).toEqual([true, calendar.closeTime('2025-09-18')]);
    }
  });

  it.each([1000, 28_000])('lists about %d contracts when asked', (spxContracts) => {
    const { options } = open({ underlyings: ['SPX'], spxContracts }).snapshot;
    expect(Object.keys(options)).toEqual(['SPX']);
    expect(options.SPX.length / spxContracts).toBeCloseTo(1, 1);
  });

  it('gives a weekend and a listed event their weights', () => {
    const events = [{ name: 'FOMC', date: '2025-09-24', time: '14:00', weight: 2 }];
    const { market } = open({ calendar: new Calendar({ events }), spxContracts: 6000 });
    const [thursday, friday, monday, tuesday, wednesday] = [18, 19, 22, 23, 24].map((day) =>
      totalVariance(market.truth('SPX').findLast(({ expiry }) => expiry === `2025-09-${day}`)!),
    );
    expect((monday - friday) / (friday - thursday) / 1.1).toBeCloseTo(1, 1);
    expect((wednesday - tuesday) / (tuesday - monday) / 3).toBeCloseTo(1, 1);
  });
});

it('refuses an underlying that it does not know', () => {
  expect(() => open({ underlyings: ['TSLA'] })).toThrow('no options on TSLA');
});

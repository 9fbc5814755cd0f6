import { americanPrice } from '@vixd/chains';
import { optionSpec, parseEventText, yearsBetween } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { markStale, withFlaggedInputs } from '@vixd/records';
import { describe, expect, it } from 'vitest';
import { quotedExpiries, standingOf } from '../src/expiries.ts';
import { findExpiries } from '../src/index.ts';
import { judgeQuotes } from '../src/judge.ts';
import { rankingOf, recordsOf } from './markets.ts';

const NOW = '2026-03-05T16:00:00Z';
const EXPIRIES = { VIX: '2026-05-19', VXX: '2026-12-18' };
const STRIKES = Array.from({ length: 23 }, (_, i) => 14 + i);
const [LEVEL, RATE] = [20, 0.04];

/** The truth: Black's prices on a known smile, or American ones on a spot that is dear to borrow. */
function worth(symbol, strike, right) {
  const t = yearsBetween(Date.parse(NOW), optionSpec(symbol).settlesAt(EXPIRIES[symbol]));
  const forward = symbol === 'VIX' ? LEVEL : LEVEL * Math.exp((RATE - 0.1) * t);
  const moneyness = Math.log(strike / forward);
  const vol = 0.7 + 0.3 * moneyness - 0.05 * moneyness ** 2;
  const terms = { forward, strike, t, vol, right, discount: Math.exp(-RATE * t) };
  return symbol === 'VIX' ? blackPrice(terms) : americanPrice({ ...terms, spot: LEVEL });
}

/** Quotes ten cents wide about the truth. `change` may give one other fields. */
function market({ symbol = 'VIX', strikes = STRIKES, change = moved({}) } = {}) {
  const expiry = EXPIRIES[symbol];
  const options = strikes.flatMap((strike) =>
    ['C', 'P'].map((right) => {
      const mid = worth(symbol, strike, right);
      const sides = { bid: mid - 0.05, ask: mid + 0.05, ...change(`${strike}${right}`, mid) };
      return { kind: 'option', symbol, expiry, strike, right, ...sides };
    }),
  );
  const underlying =
    symbol === 'VIX'
      ? [{ kind: 'index', symbol, last: LEVEL }]
      : [{ kind: 'etp', symbol, last: LEVEL }];
  const events = [{ kind: 'rate', symbol: 'USD', last: RATE }, ...underlying, ...options];
  const quotes = events.flatMap(
    (event) => parseEventText(JSON.stringify({ ts: NOW, ...event })).quote ?? [],
  );
  return recordsOf(quotes, symbol);
}

function judged(records) {
  const [expiry] = quotedExpiries(records);
  const quotes = judgeQuotes(expiry, expiry.slice.quotes, standingOf(expiry, records));
  return Object.fromEntries(quotes.map((quote) => [`${quote.strike}${quote.right}`, quote]));
}

const moved = (moves) => (name, mid) =>
  name in moves ? { bid: mid + moves[name] - 0.05, ask: mid + moves[name] + 0.05 } : {};

describe.each(['VIX', 'VXX'])('the edge of %s options', (symbol) => {
  it('is minus half the spread in a market that is priced right', () => {
    const records = market({ symbol });
    const edges = Object.values(judged(records)).flatMap(({ edge }) => edge ?? []);
    expect(edges).toHaveLength(2 * (STRIKES.length - 4));
    for (const edge of edges) expect(Math.abs(edge + 0.05)).toBeLessThan(0.015);
    expect(rankingOf(records).quotes).toEqual([]);
  });

  it.each([
    ['24C', 0.5, 'sell'],
    ['24C', -0.5, 'buy'],
    ['18P', 0.5, 'sell'],
    ['17C', 1, 'sell'],
  ])(
    'of %s, moved by %d, is that less half the spread, and no other has any',
    (name, move, action) => {
      const { quotes } = rankingOf(market({ symbol, change: moved({ [name]: move }) }));
      expect(quotes).toMatchObject([
        { instrument: `${symbol}:${EXPIRIES[symbol]}:${name}`, action },
      ]);
      expect(Math.abs(quotes[0].edgeDollars - 100 * (Math.abs(move) - 0.05))).toBeLessThan(1.5);
      expect(quotes[0]).toMatchObject({
        status: 'degraded',
        reason: expect.stringMatching(/stale/),
      });
    },
  );
});

describe('the left-out price', () => {
  it('takes nothing from either right of its strike, nor from their share in the forward', () => {
    const strikes = [12, 14, 16, 18, 20, 22, 24, 27, 30, 34];
    const before = judged(market({ strikes }));
    const after = judged(market({ strikes, change: moved({ '20C': 0.04, '20P': -0.02 }) }));
    expect(after['20C'].model - before['20C'].model).toBeGreaterThan(0.005);
    for (const name of ['20C', '20P']) {
      expect(Math.abs(after[name].leftOutPrice - before[name].leftOutPrice)).toBeLessThan(0.001);
    }
  });

  it('holds the truth within its error bar about 95 times in 100', () => {
    let seed = 1;
    const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    const hits = Array.from({ length: 40 }).flatMap(() => {
      const change = (_, mid) => {
        const bid = mid - 0.1 * uniform();
        return { bid, ask: bid + 0.1 };
      };
      return Object.values(judged(market({ change }))).flatMap((quote) => {
        const { strike, right, leftOutPrice, leftOutError, action } = quote;
        expect(action).toBeNull();
        if (leftOutPrice === null) return [];
        return Math.abs(leftOutPrice - worth('VIX', strike, right)) <= leftOutError;
      });
    });
    const share = hits.filter(Boolean).length / hits.length;
    expect(share).toBeGreaterThan(0.92);
    expect(share).toBeLessThan(0.995);
  });

  it('does not exist at the outermost strikes, whose faults blame no other', () => {
    const records = market({ change: moved({ '36C': 0.3, '14P': 0.3 }) });
    expect(rankingOf(records).quotes).toEqual([]);
    expect(judged(records)['36C']).toMatchObject({
      edge: null,
      reason: expect.stringMatching(/outermost/),
    });
  });

  it('does not exist in a thin expiry', () => {
    const records = market({ strikes: [16, 18, 20, 22, 24, 26], change: moved({ '22C': 0.3 }) });
    expect(rankingOf(records).counts).toEqual({
      quoted: 12,
      judged: 0,
      found: 0,
      ok: 0,
      amongStale: 0,
    });
    expect(judged(records)['22C'].reason).toMatch(/too few/);
  });
});

describe('the status of an edge', () => {
  // Between strikes this far apart, a smile free of arbitrage can bend to meet the quote.
  const strikes = [10, 12, 14, 17, 20, 24, 28, 32, 36, 42];
  const rich = () => market({ strikes, change: moved({ '24C': 0.17, '24P': 0.17 }) });

  it('is ok where the quote contradicts no other, though the published fit shows none', () => {
    const quote = judged(rich())['24C'];
    expect(quote.model).toBeGreaterThanOrEqual(quote.bid);
    expect(quote).toMatchObject({ action: 'sell', status: 'ok', reason: null });
    expect(quote.edge).toBeCloseTo(0.12, 1.5);
    // Vega at 24 is 3.4 cents a vol point.
    expect(quote.edgeVol).toBeCloseTo(0.12 / 3.4, 2);
  });

  it('is no better than its expiry or its record', () => {
    const records = rich();
    const smiles = records['smiles:VIX'];
    const flag = { kind: 'options', symbol: 'VIX', expiry: EXPIRIES.VIX, status: 'stale' };
    const silent = withFlaggedInputs(smiles, [{ ...flag, reason: 'Silent.' }], () => false);
    for (const [status, record] of Object.entries({
      degraded: silent,
      stale: markStale(smiles, 'Silent.'),
    })) {
      const ranking = rankingOf({ ...records, 'smiles:VIX': record });
      expect(ranking).toMatchObject({ status, counts: { found: 2, ok: 0 } });
      expect(ranking.quotes[0]).toMatchObject({ status, reason: 'Silent.' });
    }
  });

  it('is degraded where other quotes are plainly stale', () => {
    const old = { '10C': -1, '12C': -1, '42P': 1 };
    const quote = judged(market({ strikes, change: moved({ '24C': 0.17, '24P': 0.17, ...old }) }))[
      '24C'
    ];
    expect(quote).toMatchObject({ action: 'sell', status: 'degraded' });
    expect(quote.reason).toMatch(/^3 VIX quotes lie far from the fit/);
  });

  it('is degraded for a locked quote, and a crossed one has none', () => {
    const at = (bid, ask) => (name, mid) =>
      name === '24C' ? { bid: mid + bid, ask: mid + ask } : {};
    expect(judged(market({ strikes, change: at(0.15, 0.15) }))['24C']).toMatchObject({
      status: 'degraded',
      reason: expect.stringMatching(/not below its ask/),
    });
    expect(rankingOf(market({ strikes, change: at(0.3, -0.3) })).quotes).toEqual([]);
  });
});

it('ranks a lone mistake above larger edges among stale quotes', () => {
  const stale = moved({ '18C': 1, '22C': 1.5, '26C': 1, '30C': 1.2 });
  const { quotes, counts } = rankingOf(
    { ...market({ change: stale }), ...market({ symbol: 'VXX', change: moved({ '24C': 0.5 }) }) },
    'edgeDollars',
  );
  expect(counts).toMatchObject({ found: 5, ok: 0, amongStale: 4 });
  expect(quotes[0]).toMatchObject({
    instrument: `VXX:${EXPIRIES.VXX}:24C`,
    isAmongStale: false,
    reason: expect.stringMatching(/fresh mistake or a stale quote/),
  });
  expect(quotes[1].edgeDollars).toBeGreaterThan(2 * quotes[0].edgeDollars);
});

it('ranks by the figure that is asked for, and says which chains there are', () => {
  const records = market({ change: moved({ '22C': 0.5, '33C': 0.4 }) });
  const strikesBy = (order) => rankingOf(records, order).quotes.map(({ strike }) => strike);
  expect(strikesBy('edgeDollars')).toEqual([22, 33]);
  expect(strikesBy('edgeVol')).toEqual([33, 22]);
  expect(findExpiries(records, 'vixw')).toHaveLength(1);
  expect(() => findExpiries(records, 'SPX')).toThrow('There are chains of VIX.');
  expect(() => findExpiries(records, 'VIX', '2026-05-20')).toThrow('There are 2026-05-19.');
});

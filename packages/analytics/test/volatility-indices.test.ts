import { readFileSync } from 'node:fs';
import { listExpiries } from '@vixd/chains';
import { newYorkTime, snapshotOf, SPX_OPTIONS } from '@vixd/market';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { expiryVariance, thirtyDayIndex, type ExpiryVariance } from '../src/cboe-variance.ts';
import { APRIL, blackQuotes, curveOf, JUNE, MAY, measure, option, range, rate } from './chains.ts';

const vixChain = (expiry: string, vol: number) =>
  blackQuotes({ expiry, vol, forward: 16.1, strikes: range(2, 90, 0.25), rate: 0.05 });
const spxChain = (expiry: string, vol: number, root?: string) =>
  blackQuotes({ symbol: 'SPX', root, expiry, vol, forward: 5203, strikes: range(3000, 8000, 10) });

describe('VVIX', () => {
  it('is the volatility of a lognormal market, interpolated in total variance between monthlies', () => {
    const record = measure([
      rate(0.05),
      ...vixChain(APRIL, 0.8),
      ...vixChain('2024-04-24', 1.5),
      ...vixChain(MAY, 1),
    ]);
    const [near, next] = [(26 / 35) * 21 * 0.8 ** 2, (9 / 35) * 56];
    expect(record.vvix).toBeCloseTo(100 * Math.sqrt((near + next) / 30), 0.8);
    expect(record.vvixTerms.map(({ level }) => Math.round(level))).toEqual([80, 150, 100]);
    expect(record.vvixTerms.map(({ weight }) => weight)).toEqual(
      [near, 0, next].map((part) => expect.closeTo(part / (near + next), 3)),
    );
    expect(record.status).toBe('ok');
  });

  it('drops the near expiry on the configured day', () => {
    const quotes = [rate(0.05), ...vixChain(APRIL, 2), ...vixChain(MAY, 1), ...vixChain(JUNE, 1)];
    expect(measure(quotes, { settings: { vvixMinimumDays: 22 } })).toMatchObject({
      vvix: expect.closeTo(100, 0),
      status: 'ok',
    });
  });

  it('skips a strike with no bid, and stops at two in a row', () => {
    const core = [
      option('14P', 0.2, 0.3),
      option('15C', 1, 1.1),
      option('15P', 0.9, 1),
      option('16C', 0.6, 0.7),
    ];
    const wing = (bids: (number | undefined)[]) =>
      bids.map((bid, step) => option(`${17 + step}C`, bid, 0.4));
    const strikesOf = (...bids: (number | undefined)[]) =>
      measure([...core, ...wing(bids)]).vvixTerms[0].strikes;
    expect(strikesOf(undefined, 0.1, undefined, 0.1)).toBe(5);
    expect(strikesOf(undefined, undefined, 0.1, 0.1)).toBe(3);
  });

  it("is the same from options out of the money alone, on the curve's forwards", () => {
    const quotes = [...vixChain(APRIL, 0.8), ...vixChain(MAY, 1)];
    const outside = quotes.filter(({ strike, right }) => strike < 16.1 === (right === 'P'));
    const record = measure([rate(0.05), ...outside], {
      curve: curveOf({ [APRIL]: 16.1, [MAY]: 16.1 }),
    });
    expect(record.vvix).toBeCloseTo(measure([rate(0.05), ...quotes]).vvix!, 8);
    expect(record).toMatchObject({
      status: 'ok',
      notes: [expect.stringContaining("curve's forward")],
    });
  });

  it('is null, with the reason, for a chain of calls alone', () => {
    const calls = [...vixChain(APRIL, 1), ...vixChain(MAY, 1)].filter(({ right }) => right === 'C');
    const record = measure(calls);
    expect(record).toMatchObject({ vvix: null, status: 'degraded' });
    expect(record.reasons[0]).toMatch(/2024-04-17.*both a call and a put/);
  });

  it('says when it had to reach past a missing month', () => {
    const record = measure([...vixChain(APRIL, 1), ...vixChain(JUNE, 1)]);
    expect(record.reasons).toEqual([expect.stringContaining(`${APRIL} and ${JUNE}`)]);
  });
});

describe('VIX', () => {
  it('uses the Fridays around 30 days, and the standard root where both expire', () => {
    const record = measure([
      ...spxChain('2024-04-19', 0.2),
      ...spxChain('2024-04-19', 0.5, 'SPXW'),
      ...spxChain('2024-04-25', 0.5, 'SPXW'),
      ...spxChain('2024-04-26', 0.2, 'SPXW'),
      ...spxChain('2024-05-03', 0.5, 'SPXW'),
    ]);
    expect(record.vix).toBeCloseTo(20, 1);
    expect(record.vixTerms.filter(({ weight }) => weight > 0).map(({ expiry }) => expiry)).toEqual([
      '2024-04-19',
      '2024-04-26',
    ]);
    expect(record.notes.join()).not.toMatch(/VIX uses/);
  });

  it('falls back on the monthly expiries, and says so', () => {
    const record = measure([...spxChain('2024-04-19', 0.2), ...spxChain('2024-05-17', 0.2)]);
    expect(record.vix).toBeCloseTo(20, 1);
    expect(record.notes.join()).toMatch(/VIX uses 2024-04-19 and 2024-05-17/);
  });
});

describe.skipIf(lacksRealData())("Cboe's figures", () => {
  function whitePaper(term: string, contract: object = {}) {
    const lines = readFileSync(realData(`vendor/white-paper-${term}.dat`), 'utf8')
      .trim()
      .split('\n');
    return lines.flatMap((line) => {
      const [strike, ...sides] = line
        .trim()
        .split(/\s+/)
        .map((cell) => Number(cell) || undefined);
      return [
        option(`${strike}C`, sides[0], sides[1], contract),
        option(`${strike}P`, sides[2], sides[3], contract),
      ];
    });
  }

  function termOf(term: string, minutes: number, bill: number) {
    const [{ rows }] = listExpiries(snapshotOf(whitePaper(term, { symbol: 'SPX' })), SPX_OPTIONS);
    const t = minutes / 525_600;
    return expiryVariance({ rows, t, discount: Math.exp(-bill * t) }) as ExpiryVariance;
  }

  it("reproduces the white paper's example", () => {
    const [near, next] = [termOf('near', 35_924, 0.000305), termOf('next', 46_394, 0.000286)];
    expect([near.forward, next.forward]).toEqual([
      expect.closeTo(1962.899956, 6),
      expect.closeTo(1962.400061, 6),
    ]);
    expect([near.variance, next.variance]).toEqual([
      expect.closeTo(0.018462924, 9),
      expect.closeTo(0.018821008, 9),
    ]);
    expect(thirtyDayIndex(near, next)?.level).toBeCloseTo(13.685821, 6);
  });

  it('gives the same from quote events, with one rate for both expiries', () => {
    const contract = { symbol: 'SPX', time: newYorkTime('2014-09-22', 10, 46) };
    const record = measure([
      rate(0.0003),
      ...whitePaper('near', { ...contract, expiry: '2014-10-17' }),
      ...whitePaper('next', { ...contract, expiry: '2014-10-24', root: 'SPXW' }),
    ]);
    expect(record.vixTerms.map(({ t }) => Math.round(525_600 * t))).toEqual([35_924, 46_394]);
    expect(record.vix).toBeCloseTo(13.685821, 4);
  });

  it('gives VVIX within 0.5 of the official 104.01 on 2021-04-26', () => {
    const { vvix, status } = measure(readEvents(realData('quotes/intraday-2021-04-26.jsonl')));
    expect(Math.abs(vvix! - 104.01)).toBeLessThan(0.5);
    expect(status).toBe('ok');
  });

  it('gives VVIX within 1 of the official 84.81 on 2023-02-15, from options out of the money', () => {
    const quotes = readEvents(realData('quotes/vix-2023-02-15.jsonl'));
    const futures = quotes.flatMap((quote) =>
      quote.kind === 'future' ? [[quote.expiry, quote.last]] : [],
    );
    const { vvix } = measure(quotes, { curve: curveOf(Object.fromEntries(futures)) });
    expect(Math.abs(vvix! - 84.81)).toBeLessThan(1);
  });
});

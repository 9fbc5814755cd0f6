import { markPrice, snapshotOf, type Quote } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { calibrateSnapshot } from '../src/index.ts';
import { at, scaled, setup, tickRecords } from './setup.ts';
import {
  isFuture,
  isIndex,
  isOption,
  JULY,
  JUNE,
  simulate,
  withSilent,
} from './simulated-faults.ts';

const [open] = simulate([0]);
const withChains = (...chains) =>
  open.filter((quote) => quote.kind !== 'option' || chains.some((isIn) => isIn(quote)));
const only = (quotes, ...kinds) => quotes.filter(({ kind }) => kinds.includes(kind));
const changed = (quotes, test, change) => quotes.map((one) => (test(one) ? change(one) : one));
const slip = (quotes, test, factor) => changed(quotes, test, (one) => scaled(one, factor));
const allRecords = (quotes: Quote[]) => calibrateSnapshot(snapshotOf(quotes)!, setup);
const isMonthly = (quote) => quote.expiry === undefined || /-(1[5-9]|2[0-2])$/.test(quote.expiry);

describe('VVIX', () => {
  const market = withChains(isOption('VIX', JUNE), isOption('VIX', JULY));
  const isJuly = isOption('VIX', JULY);
  const calls =
    (from, to = from) =>
    (quote) =>
      isJuly(quote) && quote.right === 'C' && quote.strike >= from && quote.strike <= to;
  const isPut = (quote) => isJuly(quote) && quote.right === 'P' && quote.strike === 16;

  it.each([
    ['a call at ten times its price', slip(market, calls(25), 10), /other strikes' asks/],
    ['a put at ten times its price', slip(market, isPut, 10), /other strikes' asks/],
    [
      'an ask of 50',
      changed(market, calls(25), (one) => ({ ...one, ask: 50 })),
      /other strikes' asks/,
    ],
    ['a hole in the strikes', market.filter((one) => !calls(21, 44)(one)), /gaps between/],
    [
      'lost bids',
      changed(market, calls(23, 24), (one) => ({ ...one, bid: undefined })),
      /cut short/,
    ],
    ['an expiry in the wrong unit', slip(market, isJuly, 0.01), /no smile can meet/],
  ])('is not ok with %s', async (_, quotes, reason) => {
    const [{ analytics }, truth] = [await allRecords(quotes), await allRecords(market)];
    expect(Math.abs(analytics.vvix / truth.analytics.vvix - 1)).toBeGreaterThan(0.05);
    expect([truth.analytics.status, analytics.status]).toEqual(['ok', 'degraded']);
    expect(analytics.reasons.join()).toMatch(reason);
  });

  it('stays ok with one quote that is too low to move it', async () => {
    expect((await allRecords(slip(market, calls(30), 0.1))).analytics.status).toBe('ok');
  });
});

describe('a wrong close', () => {
  const isNav = (quote) => quote.kind === 'nav' && quote.symbol === 'VXX';

  it('is not cleared by options that confirm the price', async () => {
    const market = withChains(isOption('VXX', '2025-07-18'));
    const records = await allRecords(slip(market, isNav, 1.35));
    expect(records['etp:VXX'].status).toBe('degraded');
    expect(records['etp:VXX'].reasons[0]).toMatch(/closing value of .* is wrong/);
    expect(records['smiles:VXX'].status).toBe('ok');
  });

  it('is caught by the closing value of the day before, unless the price bears it out', () => {
    const dayBefore = only(open, 'nav', 'settlement').map((close) => ({
      ...close,
      date: '2025-06-06',
      time: at('2025-06-06 16:00'),
    }));
    const unpriced = only(open, 'future', 'nav', 'settlement');
    const vxx = (...quotes) => tickRecords(quotes.flat())['etp:VXX'];
    expect(vxx(dayBefore, unpriced).status).toBe('ok');
    expect(vxx(dayBefore, slip(unpriced, isNav, 1.08)).reasons).toEqual([
      expect.stringContaining("VXX's closing value of 2025-06-09 is doubtful"),
    ]);
    expect(vxx(slip(dayBefore, isNav, 4), unpriced, only(open, 'etp')).status).toBe('ok');
  });

  it.each([
    [1, 'ok'],
    [1.15, 'degraded'],
    [10, 'degraded'],
  ])("of today, at %f times the future's last quote, leaves VXX %s", (factor, status) => {
    const [last] = simulate([0], { start: at('2025-06-10 15:59') });
    const settlements = last.filter(isFuture()).map((future) => ({
      ...only(last, 'settlement')[0],
      expiry: future.expiry,
      date: '2025-06-10',
      time: at('2025-06-10 16:05'),
      last: markPrice(future) * (future.expiry === JULY ? factor : 1),
    }));
    const quotes = [...only(last, 'future', 'nav', 'settlement'), ...settlements];
    expect(tickRecords(quotes)['etp:VXX'].status).toBe(status);
  });
});

describe('the curve', () => {
  const bare = only(open, 'future', 'index').filter(isMonthly);

  it.each([1.35, 1 / 1.35])('doubts an index at %f times, and no future with a close', (factor) => {
    // With the front month three weeks off, it alone would allow either level.
    const [later] = simulate([0], { start: at('2025-06-24 10:00') });
    const quotes = slip(
      only(later, 'future', 'index', 'settlement').filter(isMonthly),
      isIndex,
      factor,
    );
    expect(tickRecords(quotes).curve.flaggedInputs).toMatchObject([{ kind: 'index' }]);
  });

  it('doubts the mid of a future with an absurd ask', () => {
    const quotes = changed(bare, isFuture(JULY), (one) => ({ ...one, ask: 1.2 * one.ask }));
    expect(tickRecords(quotes).curve.reasons).toEqual([
      expect.stringMatching(`${JULY} future is doubtful.*apart`),
    ]);
  });

  it('misses a silent index by day, and not once its quote has aged out at night', () => {
    const [later] = simulate([20]);
    const { curve } = tickRecords(withSilent(open, later, isIndex));
    expect(curve).toMatchObject({ status: 'degraded', flaggedInputs: [{ kind: 'index' }] });
    const night = only(open, 'future').map((one) => ({ ...one, time: at('2025-06-11 02:00') }));
    expect(tickRecords(night).curve).toMatchObject({ status: 'ok', spotSource: 'implied' });
  });

  it('says when a front month has no witness of its own', () => {
    const notes = (quotes) => tickRecords(quotes).curve.notes.join();
    expect(notes(bare)).toMatch(`only the curve's shape checks the VX ${JUNE} future`);
    expect(notes([...only(open, 'settlement'), ...bare])).not.toMatch('shape checks');
  });
});

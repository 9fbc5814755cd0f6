import { isMarketQuote, MINUTE_MS } from '@vixd/market';
import { markBehind, markStale, verdictOf } from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import { describe, expect, it } from 'vitest';
import { inheritVerdicts } from '../src/book/provenance.ts';
import { DayFollower, marketStateOf } from '../src/index.ts';
import { APRIL, bookOf, calendar, MARCH, MAY, product, recordsOf, START } from './markets.ts';

const LISTED = [MARCH, APRIL, MAY, '2026-04-17'];
const quotes = new SimulatedMarket({ seed: 1, regime: 'calm', start: START, calendar })
  .opening()
  .filter(({ kind, expiry }) => kind !== 'option' || LISTED.includes(expiry));

const BOOKS = {
  march: `VX:${MARCH}`,
  april: `VX:${APRIL}`,
  may: `VX:${MAY}`,
  aprilCall: `VIX:${APRIL}:20C`,
  mayCall: `VIX:${MAY}:20C`,
  vxx: 'VXX',
  vxxCall: 'VXX:2026-04-17:32C',
  vxz: 'VXZ',
};
const verdictOn = (symbol, records) =>
  inheritVerdicts(verdictOf([]), bookOf({ [symbol]: 1 }), records);
const troubled = (records) =>
  Object.keys(BOOKS).filter((name) => verdictOn(BOOKS[name], records).status !== 'ok');

const mistyped = (isWrong) =>
  recordsOf(
    quotes.map((one) =>
      isWrong(one) ? { ...one, bid: 1.35 * one.bid, ask: 1.35 * one.ask } : one,
    ),
  );
const silent = (isSilent) =>
  recordsOf(
    quotes.map((one) =>
      isMarketQuote(one) && !isSilent(one) ? { ...one, time: START + 20 * MINUTE_MS } : one,
    ),
  );

describe('a book is as good as the quotes that it rests on', () => {
  const healthy = recordsOf(quotes);

  it('when all are good', () => expect(troubled(healthy)).toEqual([]));

  it('when a future is doubtful', () => {
    const records = mistyped(({ kind, expiry }) => kind === 'future' && expiry === APRIL);
    expect(troubled(records)).toEqual(['april', 'aprilCall', 'vxx', 'vxxCall']);
    expect(verdictOn('VXX', records).reasons[0]).toContain(`VX ${APRIL} future is doubtful`);
  });

  it("when a product's price is doubtful or silent", () => {
    const isVxx = ({ kind, symbol }) => kind === 'etp' && symbol === 'VXX';
    expect(troubled(mistyped(isVxx))).toEqual(['vxx', 'vxxCall']);
    expect(troubled(silent(isVxx))).toEqual(['vxx', 'vxxCall']);
  });

  it('when a slip of the index crosses a barrier, which must not be remembered', async () => {
    const barrier = product(`VIX:${APRIL}:20C:up-out:40`);
    const slipped = quotes.map((one) =>
      one.kind === 'index' ? { ...one, last: 10 * one.last } : one,
    );
    const state = marketStateOf(recordsOf(slipped));
    const follower = new DayFollower({ calendar });
    const touchedIn = async (now) =>
      (await follower.observe({ touched: [] }, now, [barrier])).touched;
    expect(await touchedIn(state)).toEqual([]);
    expect(await touchedIn({ ...state, doubtful: [] })).toEqual([barrier.id]);
  });

  it("when one expiry's options are silent", () => {
    const records = silent(({ kind, expiry }) => kind === 'option' && expiry === APRIL);
    expect(troubled(records)).toEqual(['aprilCall']);
  });

  it('when the feed stops, though the curve also has a flag that is none of its business', () => {
    const records = mistyped(({ kind, expiry }) => kind === 'future' && expiry === MAY);
    const curve = markStale(records.curve, 'The feed is silent.');
    const verdict = { status: 'stale', reasons: ['The feed is silent.'] };
    expect(verdictOn(BOOKS.march, { ...records, curve })).toMatchObject(verdict);
  });

  it('when the feed is behind or delayed', () => {
    const behind = Object.entries(healthy).map(([name, record]) => [
      name,
      markBehind(record, 1200),
    ]);
    expect(verdictOn('VXX', Object.fromEntries(behind))).toMatchObject({
      status: 'degraded',
      behindSeconds: 1200,
      reasons: ['The feed runs 20 minutes behind the wall clock.'],
    });
    const delayed = recordsOf(quotes.map((one) => ({ ...one, origin: 'live', delaySeconds: 900 })));
    expect(verdictOn(BOOKS.march, delayed)).toMatchObject({
      status: 'degraded',
      delaySeconds: 900,
    });
  });
});

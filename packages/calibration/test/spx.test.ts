import { deskConfigSchema } from '@vixd/desk';
import { Calendar, clockOf, HOUR_MS, snapshotOf } from '@vixd/market';
import { FAMILIES, familyOf, isInside } from '@vixd/records';
import { describe, expect, it } from 'vitest';
import { calibrateSnapshot } from '../src/index.ts';
import { at, setup } from './setup.ts';
import { DIVIDENDS, FUNDING, listings, SPOT, spxMarket } from './spx-market.ts';

const time = at('2026-03-16 11:00');
const listed = listings('2026-03-16', 6, 4);
const market = spxMarket({ time, listed });
const rate = (last, when = time) => ({ kind: 'rate', symbol: 'USD', time: when, last });
const index = (last, when = time) => ({ kind: 'index', symbol: 'SPX', time: when, last });
const fund = (last, when = time) => ({ kind: 'etp', symbol: 'SPY', time: when, last });
const future = (last, when = time) => ({
  kind: 'future',
  symbol: 'ES',
  expiry: '2026-06-18',
  time: when,
  last,
});
const FAIR_FUTURE = SPOT * Math.exp(((FUNDING - DIVIDENDS) * 94) / 365);
const zeroRate = ({ discount, t }) => -Math.log(discount) / t;

async function calibrate(quotes, changes = {}) {
  const records = await calibrateSnapshot(snapshotOf(quotes), { ...setup, ...changes });
  for (const [name, record] of Object.entries(records))
    FAMILIES[familyOf(name)].schema.parse(record);
  return records;
}

describe('SPX', () => {
  it('gets a slice for each root and for the same day, with the true forwards and volatilities', async () => {
    const smiles = (await calibrate([...market.quotes, rate(FUNDING)]))['smiles:SPX'];
    expect(smiles).toMatchObject({ status: 'ok' });
    expect(smiles.slices[0]).toMatchObject({ expiry: '2026-03-16', root: 'SPXW' });
    const shared = smiles.slices.filter(({ expiry }) => expiry === '2026-03-20');
    expect(shared.map(({ root }) => root)).toEqual(['SPX', 'SPXW']);
    for (const slice of smiles.slices) {
      const truth = market.termsOf(slice);
      expect(Math.abs(slice.forward - truth.forward)).toBeLessThan(0.2);
      expect(Math.abs(slice.atmVol - truth.volAt(truth.forward))).toBeLessThan(slice.atmVolError);
      const fitted = slice.quotes.filter((quote) => quote.fitted);
      expect(fitted.filter((quote) => !isInside(quote))).toEqual([]);
      for (const { strike, modelVol, volError } of fitted) {
        expect(Math.abs(modelVol - truth.volAt(strike))).toBeLessThanOrEqual(volError);
      }
    }
  });

  it('fits an expiry in its last five minutes', async () => {
    const late = spxMarket({ time: at('2026-03-16 15:55'), listed: listed.slice(0, 3), step: 5 });
    const { status, slices } = (await calibrate(late.quotes))['smiles:SPX'];
    expect(status).toBe('ok');
    expect(Math.abs(slices[0].atmVol - 0.16)).toBeLessThan(0.01);
  });

  it('has error bars that grow with the spreads and into the wings', async () => {
    const sliceAt = async (spread) =>
      (await calibrate(spxMarket({ time, listed: listed.slice(-1), spread, step: 25 }).quotes))[
        'smiles:SPX'
      ].slices[0];
    const [tight, wide] = [await sliceAt(1), await sliceAt(5)];
    expect(wide.atmVolError / tight.atmVolError).toBeGreaterThan(3);
    expect(tight.quotes[0].volError).toBeGreaterThan(2 * tight.atmVolError);
  });

  it('takes a discount from parity where that fixes one, and else from the yield curve', async () => {
    const yields = [{ kind: 'yield', symbol: 'USD', time, days: 90, last: 0.04 }];
    const { slices } = (await calibrate([...market.quotes, ...yields, rate(0.01)]))['smiles:SPX'];
    expect(slices.at(-1).discountSource).toBe('parity');
    expect(zeroRate(slices.at(-1))).toBeCloseTo(FUNDING, 3);
    expect(slices[0].discountSource).toBeUndefined();
    expect(zeroRate(slices[0])).toBeCloseTo(0.04, 9);
  });

  it('discounts every expiry by parity when no rate is quoted', async () => {
    const { slices, notes } = (await calibrate(market.quotes))['smiles:SPX'];
    for (const slice of slices) expect(zeroRate(slice)).toBeCloseTo(FUNDING, 2);
    expect(notes.join()).not.toContain('No rate');
  });

  it('is not moved by stale options in the money', async () => {
    const stale = market.quotes.map((quote, i) => {
      const isDeep = quote.right === 'C' && quote.strike < 0.97 * SPOT && i % 5 === 0;
      return isDeep ? { ...quote, bid: quote.bid + 60, ask: quote.ask + 60 } : quote;
    });
    const { slices } = (await calibrate([...stale, rate(0.04)]))['smiles:SPX'];
    expect(zeroRate(slices.at(-1))).toBeCloseTo(FUNDING, 3);
    expect(Math.abs(slices.at(-1).forward - market.termsOf(slices.at(-1)).forward)).toBeLessThan(
      0.2,
    );
  });

  it('is degraded when calls alone leave the dividends unknown', async () => {
    const calls = market.quotes.filter(({ right }) => right === 'C');
    const smiles = (await calibrate([...calls, index(SPOT), rate(FUNDING)]))['smiles:SPX'];
    expect(smiles.status).toBe('degraded');
    expect(smiles.reasons.join()).toContain('leave out dividends');
  });

  it('says on a half day that the last three hours of t do not trade', async () => {
    const halfDay = spxMarket({
      time: at('2026-11-27 11:00'),
      listed: listings('2026-11-27', 2, 0),
    });
    expect((await calibrate(halfDay.quotes))['smiles:SPX'].notes).toContainEqual(
      expect.stringContaining('SPXW 2026-11-27 volatilities read low'),
    );
  });

  it.each([
    [1, 'ok'],
    [0.99, 'stale'],
  ])('rests at night while ES stands at %d of its price: %s', async (move, status) => {
    const close = at('2026-03-16 16:14');
    const { quotes } = spxMarket({ time: close, listed: listed.slice(1), step: 25 });
    const night = [3, 3.5, 3.9].map((hours) => future(move * FAIR_FUTURE, close + hours * HOUR_MS));
    expect((await calibrate([...quotes, ...night]))['smiles:SPX'].status).toBe(status);
  });
});

describe('the S&P 500 and its hedges', () => {
  const { quotes } = spxMarket({ time, listed: listed.slice(-2), step: 50 });
  const prices = [index(SPOT), future(FAIR_FUTURE), fund(498.5)];

  it('are published as quoted', async () => {
    expect((await calibrate([...quotes, ...prices])).equity).toMatchObject({
      status: 'ok',
      index: { price: SPOT },
      futures: [{ expiry: '2026-06-18', price: FAIR_FUTURE }],
      fund: { price: 498.5 },
    });
  });

  it.each([index(5050), future(1.01 * FAIR_FUTURE), fund(489.5)])(
    'flag a slip in $symbol alone',
    async (slip) => {
      const { equity } = await calibrate([...quotes, ...prices, slip]);
      expect(equity.status).toBe('degraded');
      expect(equity.flaggedInputs.map(({ symbol }) => symbol)).toEqual([slip.symbol]);
    },
  );

  it('flag both of two prices that disagree, and one that has gone silent', async () => {
    expect((await calibrate([index(SPOT), fund(450)])).equity.flaggedInputs).toHaveLength(2);
    const { equity } = await calibrate([index(SPOT), future(FAIR_FUTURE, time - HOUR_MS)]);
    expect(equity.flaggedInputs).toMatchObject([{ symbol: 'ES', status: 'stale' }]);
  });
});

describe('a listed event', () => {
  const events = [
    { name: 'Fed', date: '2026-03-18' },
    { name: 'Payrolls', date: '2026-03-24', time: '8:30' },
    { name: 'Election', date: '2026-11-03' },
    { name: 'Past', date: '2026-03-13' },
  ];

  it('gets the move that the options imply, and none where they imply none', async () => {
    const quiet = clockOf(new Calendar(), 'equity');
    const variance = (until) =>
      0.16 ** 2 * quiet.years(time, until) + (until > at('2026-03-18 14:00') ? 0.012 ** 2 : 0);
    const { quotes } = spxMarket({ time, listed: listings('2026-03-16', 11, 0), variance });
    const calendar = new Calendar(deskConfigSchema.parse({ calendar: { events } }).calendar);
    const [fed, payrolls, election, ...rest] = (await calibrate(quotes, { calendar })).analytics
      .eventMoves;
    expect(fed).toMatchObject({
      symbol: 'SPX',
      expiry: '2026-03-18',
      move: expect.closeTo(0.012, 3),
      reason: null,
    });
    expect([fed.low < 0.012, fed.high > 0.012]).toEqual([true, true]);
    expect(payrolls).toMatchObject({ move: null, reason: expect.stringContaining('ordinary day') });
    expect(election).toMatchObject({ move: null, reason: 'No quoted expiry spans it.' });
    expect(rest).toEqual([]);
  });
});

it('names the quotes that no record takes in', async () => {
  const option = {
    kind: 'option',
    time,
    expiry: '2026-04-17',
    strike: 30,
    right: 'C',
    bid: 1,
    ask: 1.1,
  };
  const records = await calibrate([
    { ...option, symbol: 'TSLA' },
    { ...option, symbol: 'UVXY' },
    { ...option, symbol: 'UVXY', root: 'UVXY1' },
    { kind: 'etp', symbol: 'UVXY', time, last: 28 },
    { kind: 'etp', symbol: 'QQQ', time, last: 500 },
  ]);
  expect(records.analytics.notes.join()).toMatch(/options on TSLA.*prices of QQQ/);
  expect(records['smiles:UVXY'].notes.join()).toContain('UVXY1 options are left out');
});

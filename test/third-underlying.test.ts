// UVXY is one row of the table of terms, and needs nothing else.
import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { newYorkTime, snapshotOf, standardCalendar as calendar } from '@vixd/market';
import {
  assessOnce,
  groupPositions,
  marketStateOf,
  parseProduct,
  priceProduct,
} from '@vixd/portfolio';
import { isInside } from '@vixd/records';
import { describe, expect, it } from 'vitest';

const time = newYorkTime('2026-03-05', 16);
const [EXPIRY, YEARS] = ['2026-06-18', (105 - 1 / 24) / 365];
const RATE = 0.05;
const MARKETS = { UVXY: { spot: 40, vol: 1.05 }, VXX: { spot: 30, vol: 0.7 } };

/** Cox, Ross and Rubinstein's tree, which shares nothing with vixd's pricing. */
function tree({ spot, vol }, strike, right, { isAmerican = true, steps = 600 } = {}) {
  const up = Math.exp(vol * Math.sqrt(YEARS / steps));
  const growth = Math.exp((RATE * YEARS) / steps);
  const chance = (growth - 1 / up) / (up - 1 / up);
  const payoff = (step, node) =>
    Math.max((right === 'C' ? 1 : -1) * (spot * up ** (2 * node - step) - strike), 0);
  const values = Array.from({ length: steps + 1 }, (_, node) => payoff(steps, node));
  for (let step = steps - 1; step >= 0; step--) {
    for (let node = 0; node <= step; node++) {
      const held = (chance * values[node + 1] + (1 - chance) * values[node]) / growth;
      values[node] = isAmerican ? Math.max(held, payoff(step, node)) : held;
    }
  }
  return values[0];
}

const chain = ([symbol, market]) => [
  { kind: 'etp', symbol, time, last: market.spot },
  ...[0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2].flatMap((share) =>
    ['C', 'P'].map((right) => {
      const strike = Math.round(share * market.spot);
      const price = tree(market, strike, right);
      return {
        kind: 'option',
        symbol,
        time,
        expiry: EXPIRY,
        strike,
        right,
        bid: price - 0.02,
        ask: price + 0.02,
      };
    }),
  ),
];

const desk = deskConfigSchema.parse({});
const records = await calibrateSnapshot(
  snapshotOf([
    { kind: 'rate', symbol: 'USD', time, last: RATE },
    { kind: 'future', symbol: 'VX', time, expiry: '2026-03-18', last: 20 },
    { kind: 'future', symbol: 'VX', time, expiry: '2026-04-15', last: 20 },
    ...Object.entries(MARKETS).flatMap(chain),
  ]),
  { desk, calendar, now: () => 0 },
);
const [state, listing] = [marketStateOf(records), { tradeDate: '2026-03-05', calendar }];

describe('UVXY, added to the table of terms', () => {
  it('gets a fitted smile of its own', () => {
    const { status, slices } = records['smiles:UVXY'];
    expect(status).toBe('ok');
    expect(slices[0].atmVol).toBeCloseTo(1.05, 2);
    expect(slices[0].quotes.filter(isInside)).toHaveLength(20);
    expect(records['smiles:VXX'].slices[0].atmVol).toBeCloseTo(0.7, 2);
    expect(records.analytics.smiles.UVXY).toHaveLength(1);
  });

  it('gets positions priced on its own spot, with early exercise in price and delta', () => {
    const books = groupPositions([{ symbol: 'UVXY260618P00070000', quantity: 10 }], listing);
    const [risk] = assessOnce(books, { records, state, config: desk.risk, calendar });
    const put = (spot, isAmerican = true) =>
      tree({ ...MARKETS.UVXY, spot }, 70, 'P', { isAmerican, steps: 2000 });
    const delta = (isAmerican) => (put(41, isAmerican) - put(39, isAmerican)) / 2;
    expect(put(40) - put(40, false)).toBeGreaterThan(0.2);
    expect(Math.abs(risk.value - 1000 * put(40))).toBeLessThan(20);

    // Both futures stand at 20, so a point on each moves a 1.5 times product by 7.5%.
    const perPoint = 1000 * 40 * 0.075;
    expect(Math.abs(delta(true) - delta(false))).toBeGreaterThan(0.012);
    expect(Math.abs(risk.blackNetDelta / perPoint - delta(true))).toBeLessThan(0.004);
    expect(risk.products).toMatchObject([{ symbol: 'UVXY', lookedThrough: true }]);
  });

  it('refuses a barrier while there is no joint model to price it', () => {
    const barrier = parseProduct('UVXY:2026-06-18:40P:down-in:30', listing);
    expect(priceProduct(barrier, { records, state, config: desk.risk })).toEqual({
      reason: 'the joint model has no fit',
    });
  });
});

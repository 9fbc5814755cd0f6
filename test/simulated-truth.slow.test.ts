// The simulator shares no model with the fits, so its prices are an outside check of theirs.
import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { Calendar, snapshotOf } from '@vixd/market';
import { countInside, descriptorOf } from '@vixd/records';
import { REGIMES, SimulatedMarket, UNDERLYINGS } from '@vixd/simulator';
import { eventually, startVixd } from '@vixd/testing';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';

const start = Date.parse('2025-09-15T15:00:00Z');
const events = [{ name: 'FOMC', date: '2025-09-24', time: '14:00', weight: 2 }];
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

describe.each(REGIMES)('from a %s simulated market, vixd recovers', (regime) => {
  const calendar = new Calendar({ events });
  const options = { seed: 2, regime, start, calendar, underlyings: UNDERLYINGS };
  const market = new SimulatedMarket({ ...options, spxContracts: 6000 });
  let records;
  beforeAll(async () => {
    const setup = { desk: deskConfigSchema.parse({}), calendar, now: () => 0 };
    records = await calibrateSnapshot(snapshotOf(market.opening()), setup);
  });

  it.each(UNDERLYINGS)('the forwards, discounts and volatilities of %s', (symbol) => {
    const { slices } = records[`smiles:${symbol}`];
    const pairs = market.truth(symbol).map((truth) => {
      const isSame = ({ expiry, root = symbol }) => expiry === truth.expiry && root === truth.root;
      return { truth, slice: slices.find(isSame) };
    });
    const { inside, of } = countInside(slices);
    const worst = (errorOf) => Math.max(...pairs.map((pair) => Math.abs(errorOf(pair))));
    const quotes = pairs.flatMap(({ truth, slice }) =>
      slice.quotes
        .filter(({ fitted, volError }) => fitted && volError)
        .map((quote) => ({ ...quote, trueVol: truth.vol(quote.strike) })),
    );
    const covered = quotes.filter((one) => Math.abs(one.modelVol - one.trueVol) <= one.volError);
    const isThin = ['VIXY', 'VXZ', 'VIXM'].includes(symbol);
    expect(inside / of).toBeGreaterThan(0.98);
    expect(worst(({ truth, slice }) => slice.forward / truth.forward - 1)).toBeLessThan(
      symbol === 'SPX' ? 0.001 : 0.01,
    );
    expect(worst(({ truth, slice }) => slice.discount / truth.discount - 1)).toBeLessThan(0.0005);
    // As a share of the volatility. The spreads are several times as wide.
    expect(mean(quotes.map((one) => Math.abs(one.modelVol / one.trueVol - 1)))).toBeLessThan(
      isThin ? 0.05 : symbol === 'SPX' ? 0.003 : 0.025,
    );
    expect(covered.length / quotes.length).toBeGreaterThan(0.95);
  });

  it('VIX from the SPX chain, and no arbitrage', () => {
    const { analytics, curve } = records;
    expect(Math.abs(analytics.vix / curve.index - 1)).toBeLessThan(0.01);
    expect([analytics.status, analytics.arbitrageCount]).toEqual(['ok', 0]);
  });

  it("the move of the S&P 500's event", () => {
    const [monday, tuesday, wednesday] = [22, 23, 24].map((day) => {
      const { vol, forward, t } = market
        .truth('SPX')
        .find(({ expiry }) => expiry === `2025-09-${day}`);
      return vol(forward) ** 2 * t;
    });
    const move = Math.sqrt(wednesday - tuesday - (tuesday - monday));
    const { low, high } = records.analytics.eventMoves.find(({ symbol }) => symbol === 'SPX');
    expect([low < move, move < high, high < 1.5 * low]).toEqual([true, true, true]);
  });
});

it('runs the daemon on the whole simulated market', async () => {
  const env = { VIXD_SIMULATED_OPTIONS: 'all', VIXD_JOBS: 'slv' };
  const vixd = startVixd(['up', '--port', '0'], { env });
  onTestFinished(async () => void (await vixd.stop()));
  const [, url] = await vixd.printed(/Dashboard +(\S+)/);
  const record = (name, accepts = () => true) =>
    eventually(`a ${name} record`, async () => {
      const value = await (await fetch(`${url}/v1/records/${name}`)).json();
      return ['ok', 'degraded'].includes(value.status) && accepts(value) && value;
    });

  const fits = UNDERLYINGS.flatMap((symbol) => [`smiles:${symbol}`, `local-vol:${symbol}`]);
  for (const name of [...fits, 'equity', 'curve', 'etp:UVXY', 'risk:sample']) {
    const value = await record(name);
    expect(value.origin, name).toBe('simulated');
    expect(() => descriptorOf(name).schema.parse(value), name).not.toThrow();
  }
  const first = await record('smiles:SPX');
  const { inside, of } = countInside(
    (await record('smiles:SPX', ({ seq }) => seq > first.seq)).slices,
  );
  expect(inside / of).toBeGreaterThan(0.98);
  await record(
    'analytics',
    ({ vix, smiles }) => vix && UNDERLYINGS.every((each) => smiles[each]?.length),
  );
  expect(vixd.stderr).not.toMatch(/"level":"error"(?!.*deadline)|refused|rejected/i);
});

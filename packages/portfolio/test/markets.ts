import { SurfaceCalibrator, TickCalibrator } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { standardCalendar as calendar, snapshotOf } from '@vixd/market';
import { provenanceOf } from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import { calibrateJoint, jointSettingsSchema } from '@vixd/slv';
import {
  assessOnce,
  groupPositions,
  Market,
  marketStateOf,
  parseProduct,
  riskConfigSchema,
} from '../src/index.ts';

export { calendar };
export const START = Date.parse('2026-03-05T16:00:00Z');
export const [MARCH, APRIL, MAY] = ['2026-03-18', '2026-04-15', '2026-05-19'];

/** The records that the calibrator would publish for these quotes. */
export function recordsOf(quotes) {
  const snapshot = snapshotOf(quotes);
  const setup = { desk: deskConfigSchema.parse({}), calendar, now: () => 0 };
  const { records, parity } = new SurfaceCalibrator(setup).calibrate(snapshot);
  const results = { ...new TickCalibrator(setup).calibrate(snapshot, parity), ...records };
  return Object.fromEntries(
    Object.entries(results).map(([name, body]) => [name, { ...provenanceOf(snapshot), ...body }]),
  );
}

/** The simulated market's records at its start, and then at each later time. */
export function simulatedRecords(...later) {
  const market = new SimulatedMarket({ seed: 1, regime: 'calm', start: START, calendar });
  const quotes = market.opening();
  const first = recordsOf(quotes);
  return [
    first,
    ...later.map((time) => recordsOf((quotes.push(...market.advanceTo(time)), quotes))),
  ];
}

export async function withJointModel(records) {
  const surface = (symbol) => ({
    smiles: records[`smiles:${symbol}`],
    localVol: records[`local-vol:${symbol}`],
  });
  const { asOf } = records.curve;
  const fit = { marketTime: Date.parse(asOf), VIX: surface('VIX'), VXX: surface('VXX') };
  const settings = jointSettingsSchema.parse({});
  const slv = await calibrateJoint({ fit, calendar, settings, now: () => 0 });
  return { ...records, slv: { asOf, ...slv } };
}

/** Futures, and products that hold them, with no options: `prices` are by expiry. */
export function futuresQuotes(ts, prices, extra = []) {
  const time = Date.parse(ts);
  const futures = Object.entries(prices).map(([expiry, last]) => {
    return { kind: 'future', symbol: 'VX', time, expiry, last };
  });
  return [...futures, ...extra.map((quote) => ({ time, ...quote }))];
}

export const marketOf = (records, smileDynamics = 'sticky-moneyness', volResponse = 0) =>
  new Market(marketStateOf(records), { smileDynamics, volResponse });

export const product = (symbol) => parseProduct(symbol, { tradeDate: '2026-03-05', calendar });

/** `held` is quantities by symbol, or else rows. */
export function bookOf(held, tradeDate = '2026-03-05') {
  const rows = Array.isArray(held)
    ? held
    : Object.entries(held).map(([symbol, quantity]) => ({ symbol, quantity }));
  return groupPositions(rows, { tradeDate, calendar })[0];
}

export function assess(records, held, { history, ...config } = {}) {
  const state = marketStateOf(records);
  const valueAtRisk = { simulatedDays: 200, ...config.valueAtRisk };
  const parsed = riskConfigSchema.parse({ ...config, valueAtRisk });
  const book = bookOf(held, calendar.tradeDate(state.time));
  return assessOnce([book], { records, state, config: parsed, calendar, history })[0];
}

import { existsSync } from 'node:fs';
import { standardCalendar as calendar } from '@vixd/market';
import { createRandom } from '@vixd/numerics';
import {
  assessBook,
  groupPositions,
  Market,
  marketStateOf,
  riskConfigSchema,
  runSlowCycle,
  updateBaseline,
  Valuer,
  type MarketState,
  type PositionBook,
} from '@vixd/portfolio';
import type { RecordSet } from '@vixd/records';
import { readSettlements } from '@vixd/runtime';
import { realData } from '@vixd/testing';
import { percentile, printTable } from '../report.ts';
import { backtestValueAtRisk, kupiecChance } from '../risk/backtest.ts';
import { MovingMarket, processorMs } from '../risk/moving-market.ts';

const config = riskConfigSchema.parse({});
const TARGET = { positions: 5000, refits: 2 };
const [WARM_UP_FITS, TIMED_FITS] = [30, 40];

interface Case {
  label: string;
  book: PositionBook;
  times: number[];
}

export async function benchRisk(): Promise<void> {
  benchSensitivities();
  await benchBacktest();
}

function benchSensitivities(): void {
  const market = new MovingMarket();
  const first = stateOf(market.next().records);
  const opening = new Valuer(
    new Market(updateBaseline({ now: first, calendar }).state, config.smileDynamics),
  );
  const cases = [
    ...[1250, 5000, 20_000].map((count) => caseOf(first, count, 'listed')),
    ...[1250, 5000, 20_000].map((count) => caseOf(first, count, 'all different')),
  ];
  const fits = { VIX: [] as number[], both: [] as number[] };
  for (let fit = -WARM_UP_FITS; fit < TIMED_FITS; fit++) {
    const { records: published, fitMs } = market.next();
    for (const { book, times } of cases) {
      const records = structuredClone(published);
      const start = processorMs();
      const valuer = new Valuer(new Market(stateOf(records), config.smileDynamics));
      const { unpriced } = assessBook(book, { records, valuer, opening, config });
      if (fit >= 0) times.push(processorMs() - start);
      if (unpriced > 0) throw new Error(`The benchmark left ${unpriced} positions unpriced.`);
    }
    if (fit < 0) continue;
    fits.VIX.push(fitMs.VIX);
    fits.both.push(fitMs.VIX + fitMs.VXX);
  }

  const [vixMs, bothMs] = [percentile(fits.VIX, 0.5), percentile(fits.both, 0.5)];
  console.log(
    `Simulated market. A warm refit takes ${vixMs.toFixed(2)} ms for VIX, and ${bothMs.toFixed(2)} ms with VXX.`,
    `\nEach run solves both new surfaces' smiles, and gives sensitivities, profit and hedges.\n`,
  );
  printTable(
    ['Contracts', 'Positions', 'ms', 'µs each', 'VIX refits', 'Refits of both'],
    cases.map(({ label, book: { positions }, times }) => {
      const ms = percentile(times, 0.5);
      const refits = (refitMs: number): string => {
        const verdict = ms / refitMs < TARGET.refits ? 'met' : 'MISSED';
        const target = positions.length === TARGET.positions ? ` (under 2: ${verdict})` : '';
        return (ms / refitMs).toFixed(2) + target;
      };
      const each = ((1000 * ms) / positions.length).toFixed(2);
      return [label, `${positions.length}`, ms.toFixed(2), each, refits(vixMs), refits(bothMs)];
    }),
  );
  const inputs = { books: [cases[1].book], state: first };
  const slowStart = processorMs();
  runSlowCycle(inputs, { config, calendar });
  const slowMs = processorMs() - slowStart;
  console.log(
    `Scenarios and value at risk for 5000 listed positions, on their own thread: ${slowMs.toFixed(0)} ms.\n`,
  );
}

function stateOf(records: RecordSet): MarketState {
  const state = marketStateOf(records);
  if (!state) throw new Error('The simulated market gave no records.');
  return state;
}

/** Positions are drawn evenly from every quoted contract, so a large book holds some many times. */
function caseOf(state: MarketState, count: number, label: 'listed' | 'all different'): Case {
  const random = createRandom(count);
  const options = (['VIX', 'VXX'] as const).flatMap((symbol) =>
    (state[symbol]?.slices ?? []).flatMap(({ expiry, strikes }) =>
      strikes.flatMap((strike) => ['C', 'P'].map((right) => ({ symbol, expiry, strike, right }))),
    ),
  );
  const linear = [
    ...state.curve.points.map(({ expiry }) => `VX:${expiry}`),
    ...Object.keys(state.products),
  ];
  const rows = Array.from({ length: count }, (_, index) => {
    const { symbol, expiry, strike, right } =
      options[Math.floor(random.uniform() * options.length)];
    const moved = label === 'listed' ? strike : (strike + (index + 1) / 100_000).toFixed(5);
    const quantity = Math.round(100 * random.normal());
    return { symbol: linear[index] ?? `${symbol}:${expiry}:${moved}${right}`, quantity };
  });
  const [book] = groupPositions(rows, { tradeDate: calendar.tradeDate(state.time), calendar });
  return { label, book, times: [] };
}

async function benchBacktest(): Promise<void> {
  const folder = realData('history/vx');
  if (!existsSync(folder)) {
    console.log('The backtest of value at risk needs settlement files in VIXD_TEST_DATA.');
    return;
  }
  const results = backtestValueAtRisk(await readSettlements(folder));
  const rate = 1 - config.valueAtRisk.confidence;
  console.log("Historical value at risk against the next day's real loss.\n");
  printTable(
    ['Book', 'Days', 'Breaches', 'Rate', 'Kupiec p', 'Loss / shortfall', 'Worst day'],
    results.map(({ book, days, breaches, shortfallRatio, worst }) => [
      book,
      `${days}`,
      `${breaches.length}`,
      `${((100 * breaches.length) / days).toFixed(2)}%`,
      kupiecChance(breaches.length, days, rate).toFixed(3),
      shortfallRatio.toFixed(2),
      `${worst.date}, ${worst.timesValueAtRisk.toFixed(1)}x`,
    ]),
  );
}

import { standardCalendar as calendar } from '@vixd/market';
import { createRandom } from '@vixd/numerics';
import {
  assessBook,
  groupPositions,
  instrumentsOf,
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
import { percentile, printTable } from '../report.ts';
import { MovingMarket, processorMs } from '../risk/moving-market.ts';

const config = riskConfigSchema.parse({});
const TARGET = { positions: 5000, refits: 2 };
const [WARM_UP_FITS, TIMED_FITS] = [30, 31];

interface Plan {
  count: number;
  symbols: readonly ('VIX' | 'VXX')[];
  /** Whether each position has a strike of its own. A real book holds listed ones. */
  isUnlisted?: boolean;
}

const BOTH = ['VIX', 'VXX'] as const;
const PLANS: Plan[] = [
  { count: 5000, symbols: ['VIX'] },
  ...[500, 5000, 50_000].map((count) => ({ count, symbols: BOTH })),
  ...[500, 5000, 50_000].map((count) => ({ count, symbols: BOTH, isUnlisted: true })),
];

export function benchRisk(): void {
  const market = new MovingMarket();
  const first = stateOf(market.next().records);
  const start = updateBaseline({ now: first, calendar }).state;
  const opening = new Valuer(new Market(start, config));
  const books = PLANS.map((plan) => bookOf(first, plan));
  const rows = PLANS.map((plan, index) => {
    const { riskMs, refitMs } = timeBook(books[index], plan, { market, opening });
    const ratio = riskMs / refitMs;
    const verdict = ` (under ${TARGET.refits}: ${ratio < TARGET.refits ? 'met' : 'MISSED'})`;
    return [
      `${plan.symbols.join(' and ')}, ${plan.isUnlisted ? 'every strike different' : 'listed'}`,
      `${plan.count}`,
      `${instrumentsOf([books[index]]).length}`,
      riskMs.toFixed(2),
      ((1000 * riskMs) / plan.count).toFixed(2),
      refitMs.toFixed(2),
      ratio.toFixed(2) + (plan.count === TARGET.positions ? verdict : ''),
    ];
  });
  console.log(
    "Simulated market, processor time. After each warm refit of the book's surfaces: their smiles,",
    "every sensitivity, the day's profit, hedges, and a row for each position.\n",
  );
  printTable(['Options', 'Positions', 'Contracts', 'ms', 'µs each', 'Refit ms', 'Refits'], rows);

  const slowStart = processorMs();
  runSlowCycle({ books: [books[2]], state: first }, { config, calendar });
  const slowMs = (processorMs() - slowStart).toFixed(0);
  console.log(
    `Scenarios and value at risk of 5000 listed positions, on their thread: ${slowMs} ms.\n`,
  );
}

/** Medians over a run of fits, with the book valued after each. */
function timeBook(
  book: PositionBook,
  { symbols }: Plan,
  { market, opening }: { market: MovingMarket; opening: Valuer },
): { riskMs: number; refitMs: number } {
  const runs = Array.from({ length: WARM_UP_FITS + TIMED_FITS }, () => {
    const { records, fitMs } = market.next();
    const start = processorMs();
    const valuer = new Valuer(new Market(stateOf(records), config));
    const desk = { books: [book], calendar, tradeDate: calendar.tradeDate(valuer.market.time) };
    const { unpriced } = assessBook(book, { ...desk, records, valuer, opening, config });
    const riskMs = processorMs() - start;
    if (unpriced > 0) throw new Error(`The benchmark left ${unpriced} positions unpriced.`);
    return { riskMs, refitMs: symbols.reduce((sum, symbol) => sum + fitMs[symbol], 0) };
  }).slice(WARM_UP_FITS);
  const median = (figure: 'riskMs' | 'refitMs'): number =>
    percentile(
      runs.map((run) => run[figure]),
      0.5,
    );
  return { riskMs: median('riskMs'), refitMs: median('refitMs') };
}

function stateOf(records: RecordSet): MarketState {
  const state = marketStateOf(records);
  if (!state) throw new Error('The simulated market gave no records.');
  return state;
}

/** Positions are drawn evenly from every quoted contract, so a large book holds some many times. */
function bookOf(state: MarketState, { count, symbols, isUnlisted }: Plan): PositionBook {
  const random = createRandom(count);
  const options = symbols.flatMap((symbol) =>
    (state.surfaces[symbol]?.slices ?? []).flatMap(({ expiry, strikes }) =>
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
    const moved = isUnlisted ? (strike + (index + 1) / 100_000).toFixed(5) : strike;
    const quantity = Math.round(100 * random.normal());
    return { symbol: linear[index] ?? `${symbol}:${expiry}:${moved}${right}`, quantity };
  });
  return groupPositions(rows, { tradeDate: calendar.tradeDate(state.time), calendar })[0];
}

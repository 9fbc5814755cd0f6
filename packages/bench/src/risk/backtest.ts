import { standardCalendar as calendar, type IsoDate, type Settlement } from '@vixd/market';
import { normalCdf } from '@vixd/numerics';
import {
  groupPositions,
  historyOf,
  monthlyCloses,
  riskConfigSchema,
  runSlowCycle,
  type MarketState,
} from '@vixd/portfolio';

export interface BacktestResult {
  book: string;
  days: number;
  /** The days on which the real loss was more than the value at risk of the evening before. */
  breaches: IsoDate[];
  /** The mean real loss on those days, over the mean expected shortfall given for them. */
  shortfallRatio: number;
  worst: { date: IsoDate; timesValueAtRisk: number };
}

/** Contracts held in each monthly future, front month first. */
const BOOKS: Record<string, number[]> = {
  'Short the front month': [-1],
  'Long the front month': [1],
  'Short the fourth month': [0, 0, 0, -1],
  'Short the front, long the second': [-1, 1],
  'Long the front, short the second': [1, -1],
};

interface Outcome {
  date: IsoDate;
  loss: number;
  valueAtRisk: number;
  expectedShortfall: number;
}

/**
 * Runs the service's own historical value at risk, with its defaults, at each close that has a full
 * window behind it. The loss that follows comes straight from the next day's settlements.
 */
export function backtestValueAtRisk(settlements: readonly Settlement[]): BacktestResult[] {
  const config = riskConfigSchema.parse({ grid: { curveMoves: [0], volMoves: [0] } });
  const history = historyOf(settlements, calendar);
  const closes = monthlyCloses(settlements, calendar);
  const outcomes = Object.keys(BOOKS).map((): Outcome[] => []);

  for (const { date } of history.days.slice(config.valueAtRisk.historyDays)) {
    const eve = calendar.previousTradingDay(date);
    const curve = [...(closes.get(eve) ?? [])].filter(([expiry]) => expiry > eve);
    const rows = Object.entries(BOOKS).flatMap(([book, quantities]) =>
      quantities.map((quantity, month) => ({ book, quantity, symbol: `VX:${curve[month][0]}` })),
    );
    const books = groupPositions(rows, { tradeDate: eve, calendar });
    const inputs = { books, state: stateAtClose(eve, curve) };
    const { stress } = runSlowCycle(inputs, { config, calendar, history });
    const moves = curve.map(([expiry, price]) => (closes.get(date)?.get(expiry) ?? NaN) - price);
    Object.values(BOOKS).forEach((quantities, book) => {
      const loss = quantities.reduce((sum, held, month) => sum - 1000 * held * moves[month], 0);
      const { valueAtRisk: figures } = stress[book];
      if (!figures || Number.isNaN(loss)) return;
      const { loss: valueAtRisk, expectedShortfall } = figures;
      outcomes[book].push({ date, loss, valueAtRisk, expectedShortfall });
    });
  }
  return Object.keys(BOOKS).map((book, index) => summarise(book, outcomes[index]));
}

function stateAtClose(date: IsoDate, curve: [expiry: IsoDate, price: number][]): MarketState {
  const points = curve.map(([expiry, forward]) => {
    return { expiry, forward, monthly: true, previousClose: null };
  });
  return {
    time: calendar.closeTime(date),
    origin: 'replay',
    curve: { spot: null, index: null, meanReversion: 0, points },
    products: {},
    surfaces: {},
    impliedSpots: {},
    touched: [],
  };
}

function summarise(book: string, outcomes: Outcome[]): BacktestResult {
  const breaches = outcomes.filter(({ loss, valueAtRisk }) => loss > valueAtRisk);
  const total = (figure: 'loss' | 'expectedShortfall'): number =>
    breaches.reduce((sum, outcome) => sum + outcome[figure], 0);
  const excess = ({ loss, valueAtRisk }: Outcome): number => loss / valueAtRisk;
  const worst = outcomes.reduce((most, one) => (excess(one) > excess(most) ? one : most));
  return {
    book,
    days: outcomes.length,
    breaches: breaches.map(({ date }) => date),
    shortfallRatio: total('loss') / total('expectedShortfall'),
    worst: { date: worst.date, timesValueAtRisk: excess(worst) },
  };
}

/** Kupiec's (1995) test: the chance of a count this far from `rate`, if that were the true rate. */
export function kupiecChance(breaches: number, days: number, rate: number): number {
  const logLikelihood = (chance: number): number =>
    (breaches === 0 ? 0 : breaches * Math.log(chance)) + (days - breaches) * Math.log1p(-chance);
  const ratio = 2 * (logLikelihood(breaches / days) - logLikelihood(rate));
  return 2 * normalCdf(-Math.sqrt(Math.max(ratio, 0)));
}

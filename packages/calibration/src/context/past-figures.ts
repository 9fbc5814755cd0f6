import { measureVvix } from '@vixd/analytics';
import { productTable } from '@vixd/etp';
import { SurfaceFitter } from '@vixd/local-vol';
import {
  daysBetween,
  isClose,
  isSimulated,
  snapshotOf,
  VIX_OPTIONS,
  VX_FUTURE,
  withdrawalId,
  type Instant,
  type IsoDate,
  type Origin,
  type Quote,
} from '@vixd/market';
import { dailyCloses, historyOf, ratesAt, type DailyClose } from '@vixd/portfolio';
import { figureName } from '@vixd/records';
import type { CalibrationSetup } from '../setup.ts';
import {
  LONGEST_DAYS,
  measureAgainstRealised,
  measureCurve,
  measured,
  measureSurface,
  moverOf,
  RANKED_OPTIONS,
  VIX,
  VVIX,
  type Measured,
} from './measures.ts';
import { RealisedVolatility } from './realised.ts';

/** Where the past ends, and which market it must be of. */
export interface Present {
  marketTime: Instant;
  origin: Origin;
  /** The `withdrawalId` of each withdrawn close. */
  withdrawn?: readonly string[];
}

export interface PastValue {
  date: IsoDate;
  value: number;
}

export interface PastFigures {
  /** By the figure's name, oldest first. */
  series: Map<string, PastValue[]>;
  /** By symbol, up to the last close before today. */
  realised: Map<string, number | undefined>;
  /** Whether any days were left out because they are simulated and the market is not, or the reverse. */
  hasOtherMarket: boolean;
}

/** Measures the closes of past days. It remembers their fits, since a history is read again as it grows. */
export class PastMeasurer {
  readonly #setup: CalibrationSetup;
  readonly #fitted = new Map<IsoDate, { inputs: string; figures: Measured[] }>();

  constructor(setup: CalibrationSetup) {
    this.#setup = setup;
  }

  /** Of the trading days before the present one, from the quotes that were known by then. */
  measure(history: readonly Quote[], { marketTime, origin, withdrawn }: Present): PastFigures {
    const { calendar, desk } = this.#setup;
    const today = calendar.tradeDate(marketTime);
    const known = history.filter(
      (one) => one.time <= marketTime && !(isClose(one) && withdrawn?.includes(withdrawalId(one))),
    );
    const quotes = known.filter((one) => isSimulated(one) === (origin === 'simulated'));
    const closes = new Map([...dailyCloses(quotes, calendar)].filter(([date]) => date < today));
    const rates = quotes.filter(({ kind }) => kind === 'rate' || kind === 'yield');
    const futures = quotes.filter(({ symbol }) => symbol === VX_FUTURE.symbol);
    const slips = new Set(historyOf(futures, calendar).slips.map(({ date }) => date));
    const products = productTable(desk.etp);
    const volatility = new RealisedVolatility({ closes, slips, calendar, products });

    const series: PastFigures['series'] = new Map();
    for (const [date, close] of closes) {
      const fitted = this.#fit(close, rates);
      const eve = calendar.previousTradingDay(date);
      const figures = [
        ...[VIX, VVIX].map((index) => measured(index, 'level', close.levels.get(index))),
        ...(close.futures.size > 0 && !slips.has(date)
          ? measureCurve(close.futures, calendar, calendar.closeTime(date))
          : []),
        ...fitted,
        ...RANKED_OPTIONS.flatMap((spec) => {
          const own = fitted.filter(({ symbol }) => symbol === spec.symbol);
          return measureAgainstRealised(spec, own, volatility.upTo(moverOf(spec), eve));
        }),
      ];
      for (const { value, ...subject } of figures) {
        if (value === undefined) continue;
        const name = figureName(subject);
        if (!series.get(name)?.push({ date, value })) series.set(name, [{ date, value }]);
      }
    }
    const last = calendar.previousTradingDay(today);
    const realised = new Map(
      RANKED_OPTIONS.map(moverOf).map((symbol) => [symbol, volatility.upTo(symbol, last)]),
    );
    return { series, realised, hasOtherMarket: quotes.length < known.length };
  }

  #fit(close: DailyClose, rates: readonly Quote[]): Measured[] {
    if (close.options.length === 0) return [];
    const { date, quotes, futures } = close;
    const time = this.#setup.calendar.closeTime(date);
    const near = quotes.filter(
      (one) => one.kind !== 'option' || daysBetween(date, one.expiry) <= LONGEST_DAYS,
    );
    const settled = [...futures].flatMap(([expiry, last]): Quote[] =>
      expiry > date ? [{ kind: 'future', symbol: VX_FUTURE.symbol, time, expiry, last }] : [],
    );
    const all = [...ratesAt(rates, time), ...settled, ...near];
    const inputs = JSON.stringify([all.length, near[0]?.origin, [...futures]]);
    const held = this.#fitted.get(date);
    if (held?.inputs === inputs) return held.figures;
    const figures = this.#measureOptions(all, close.levels.has(VVIX));
    this.#fitted.set(date, { inputs, figures });
    return figures;
  }

  #measureOptions(quotes: Quote[], hasVvix: boolean): Measured[] {
    const { calendar, desk, now } = this.#setup;
    const snapshot = snapshotOf(quotes);
    if (!snapshot) return [];
    return RANKED_OPTIONS.filter(({ symbol }) => symbol in snapshot.options).flatMap((spec) => {
      const fit = new SurfaceFitter({ spec, calendar, settings: desk.fit, now }).fit(snapshot);
      const figures = measureSurface(spec, fit, calendar);
      if (spec !== VIX_OPTIONS || hasVvix) return figures;
      const forwards = new Map(fit.smiles.slices.map(({ expiry, forward }) => [expiry, forward]));
      const minimumDays = desk.analytics.vvixMinimumDays;
      const { level, reasons } = measureVvix(snapshot, calendar, { minimumDays, forwards });
      return reasons.length > 0 ? figures : [...figures, measured(VVIX, 'level', level)];
    });
  }
}

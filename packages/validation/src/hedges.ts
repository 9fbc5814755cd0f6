import { daysBetween, optionSpec, type IsoDate } from '@vixd/market';
import { instrumentOf, Market, Valuer, type SmileView } from '@vixd/portfolio';
import type { PastDay } from './past-day.ts';

const RULES = ['unhedged', 'configured', 'black', 'stickyMoneyness', 'minimumVariance'] as const;
type Rule = (typeof RULES)[number];

/** Each rule's figure is the standard deviation of a day's result, in dollars a contract. */
export interface HedgeSummary extends Record<Rule, number> {
  /** Strike over future. */
  band: string;
  /** A year, or `all`. */
  period: string;
  pairs: number;
}

const BANDS = [
  { band: 'under 0.9', below: 0.9 },
  { band: '0.9 to 1.1', below: 1.1 },
  { band: '1.1 to 1.4', below: 1.4 },
  { band: 'over 1.4', below: Infinity },
];
const FEWEST_DAYS_TO_RUN = 7;
/** Until this many days have passed, the minimum-variance delta is Black's. */
const FEWEST_DAYS_TO_ESTIMATE = 60;

/** An option on a future, from one close to the next. */
export interface HeldOption {
  band: string;
  multiplier: number;
  /** In its price, and in its future's. */
  change: number;
  move: number;
  deltas: Record<'configured' | 'black' | 'sliding' | 'responding', number>;
}

export function heldOptions(
  day: PastDay,
  { state, calendar }: Market,
  view: SmileView,
): HeldOption[] {
  const views: SmileView[] = [
    view,
    { smileDynamics: 'sticky-moneyness', volResponse: 0 },
    { smileDynamics: 'sticky-strike', volResponse: 1 },
  ];
  const valuers = views.map((one) => new Valuer(new Market(state, one, { calendar })));
  return day.options.flatMap(({ symbol, expiry, strike, right, change }) => {
    const [future, move] = [day.close.futures.get(expiry), day.futureChange(expiry)];
    if (!state.surfaces[symbol] || optionSpec(symbol).forward !== 'future') return [];
    if (!future || move === undefined) return [];
    if (daysBetween(day.close.date, expiry) < FEWEST_DAYS_TO_RUN) return [];
    const option = instrumentOf({ kind: 'vanilla', symbol, expiry, strike, right });
    const exposures = valuers.flatMap((valuer) => {
      const risk = valuer.riskOf(option);
      return 'reason' in risk ? [] : risk.exposures;
    });
    if (exposures.length < views.length) return [];
    const [configured, sliding, responding] = exposures.map(({ delta }) => delta);
    const deltas = { configured, sliding, responding, black: exposures[0].blackDelta };
    const band = BANDS.find(({ below }) => strike / future < below)?.band ?? '';
    return { band, multiplier: option.multiplier, change, move, deltas };
  });
}

/** Hedges each option with its future, by each rule. */
export class HedgeErrors {
  readonly #results: { band: string; year: string; profits: Record<Rule, number> }[] = [];
  readonly #regression = { days: 0, products: 0, squares: 0 };

  /** The `volResponse` that would have hedged the days so far best, with `sticky-strike`. */
  get volResponse(): number | null {
    const { days, products, squares } = this.#regression;
    return days >= FEWEST_DAYS_TO_ESTIMATE && squares > 0 ? products / squares : null;
  }

  /** Days must come in order: each is hedged with the response of those before it. */
  add(date: IsoDate, options: readonly HeldOption[]): void {
    const response = this.volResponse ?? 0;
    for (const { band, multiplier, change, move, deltas } of options) {
      const { configured, black, sliding, responding } = deltas;
      const hedged = (delta: number): number => multiplier * (change - delta * move);
      const perResponse = (responding - black) * move;
      this.#regression.products += perResponse * (change - black * move);
      this.#regression.squares += perResponse ** 2;
      this.#results.push({
        band,
        year: date.slice(0, 4),
        profits: {
          unhedged: hedged(0),
          configured: hedged(configured),
          black: hedged(black),
          stickyMoneyness: hedged(sliding),
          minimumVariance: hedged(black + response * (responding - black)),
        },
      });
    }
    if (options.length > 0) this.#regression.days += 1;
  }

  summaries(): HedgeSummary[] {
    const periods = [...new Set(this.#results.map(({ year }) => year)), 'all'];
    return BANDS.flatMap(({ band }) =>
      periods.flatMap((period) => {
        const results = this.#results.filter(
          (one) => one.band === band && (period === 'all' || one.year === period),
        );
        if (results.length < 2) return [];
        const errors = RULES.map((rule) => [
          rule,
          deviation(results.map((one) => one.profits[rule])),
        ]);
        const figures = Object.fromEntries(errors) as Record<Rule, number>;
        return { band, period, pairs: results.length, ...figures };
      }),
    );
  }
}

function deviation(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return Math.sqrt(squares / (values.length - 1));
}

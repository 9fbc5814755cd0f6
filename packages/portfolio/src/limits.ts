import { membersOf, type Family, type LimitUse, type RecordSet, type Risk } from '@vixd/records';
import {
  limitName,
  type BookFigure,
  type Limit,
  type MarketFigure,
  type RiskConfig,
} from './config.ts';
import {
  anyQuote,
  MARKET_SOURCES,
  readingFrom,
  type MarketRecords,
  type Reading,
} from './market-figures.ts';
import { isSameName, TOTAL_BOOK } from './positions/position.ts';
import { expiryFault, type LimitSubjects } from './unmatched-limits.ts';

type BookFigures = Omit<Risk, 'limits' | 'positions'>;
type WasBreached = (key: string) => boolean;

/** The subject of a limit that names no book and no symbol. */
const MARKET = 'market';

/** Each figure's values. A limit on several, such as each expiry's delta, answers for the worst. */
const FIGURES: Record<BookFigure, (risk: BookFigures, limit: Limit) => number[]> = {
  value: (risk) => [risk.value],
  profit: ({ profit }) => known(profit?.total),
  delta: (risk) => [risk.netDelta],
  expiryDelta: (risk, limit) => byExpiry(risk.delta, limit, (rung) => rung.dollarsPerPoint),
  gamma: (risk) => [risk.gamma],
  vega: (risk) => [risk.vega],
  expiryVega: (risk, limit) => byExpiry(risk.vegaByExpiry, limit, (v) => v.dollarsPerVolPoint),
  weightedVega: (risk) => known(risk.weightedVega),
  theta: (risk) => [risk.theta],
  thetaToClose: (risk) => known(risk.thetaToClose),
  equityDelta: (risk) => ofEquity(risk, 'delta'),
  equityDollars: (risk) => ofEquity(risk, 'dollars'),
  equityGamma: (risk) => ofEquity(risk, 'gamma'),
  equityVega: (risk) => ofEquity(risk, 'vega'),
  rollCarry: (risk) => [risk.rollCarry],
  scenario: ({ scenarios }, { scenario }) => {
    if (!scenarios) return [];
    const named = scenarios.named.filter(({ name }) => isSameName(name, scenario ?? ''));
    return (scenario === undefined ? [scenarios.worst] : named).map(({ profit }) => profit);
  },
  valueAtRisk: ({ valueAtRisk }) => known(valueAtRisk?.loss),
  expectedShortfall: ({ valueAtRisk }) => known(valueAtRisk?.expectedShortfall),
  unpriced: (risk) => [risk.unpriced],
};

/** The field of the record that says whether each figure is known at all. */
const FIELDS: Partial<Record<BookFigure, keyof Risk>> = {
  value: 'value',
  delta: 'netDelta',
  expiryDelta: 'netDelta',
  gamma: 'gamma',
  vega: 'vega',
  expiryVega: 'vega',
  weightedVega: 'weightedVega',
  theta: 'theta',
  thetaToClose: 'thetaToClose',
  rollCarry: 'rollCarry',
};

const LOOKS_THROUGH: readonly BookFigure[] = ['delta', 'expiryDelta', 'gamma', 'rollCarry'];

/** Names one limit on one subject. It is a field of the stored alerts, so it must not change. */
export function limitKey({ limit, subject }: Pick<LimitUse, 'limit' | 'subject'>): string {
  return JSON.stringify([subject, limit]);
}

export function isBookFigure(figure: string): figure is BookFigure {
  return Object.hasOwn(FIGURES, figure);
}

/**
 * A limit that names no book applies to each, and to their total only if it names that. A desk's only
 * book is its total.
 */
export function bookLimits(
  risk: BookFigures,
  config: RiskConfig,
  { wasBreached, ...subjects }: LimitSubjects & { wasBreached?: WasBreached },
): LimitUse[] {
  const isTotal = risk.book === TOTAL_BOOK && risk.books.length > 1;
  const names = subjects.books.length === 1 ? [risk.book, TOTAL_BOOK] : [risk.book];
  return config.limits.flatMap((limit) => {
    const { book, figure } = limit;
    const applies = book === undefined ? !isTotal : names.some((name) => isSameName(name, book));
    if (!applies || !isBookFigure(figure)) return [];
    const fault = expiryFault(limit, subjects);
    const reading = fault ? { values: [], gap: fault } : readingOf(risk, figure, limit);
    const use = useOf(limit, risk.book, reading, { ...config, wasBreached });
    const { profit } = risk;
    // Such a figure is whole, so it can raise a breach and clear one. But it is not the day's.
    if (figure === 'profit' && profit?.fromClose === false) {
      use.unknown ??= `profit starts at ${profit.since}, not at the previous close`;
    }
    return use;
  });
}

function readingOf(risk: BookFigures, figure: BookFigure, limit: Limit): Reading {
  const { unpriced, unknown = [], products, profit } = risk;
  const values = unknown.includes(FIELDS[figure] ?? '') ? [] : FIGURES[figure](risk, limit);
  if (figure === 'unpriced') return { values };
  if (unpriced > 0) return { values, gap: `no price is known for ${unpriced} of the positions` };
  const omitted = products.find(({ lookedThrough }) => !lookedThrough);
  if (omitted && LOOKS_THROUGH.includes(figure)) {
    return { values, gap: `the futures behind ${omitted.symbol} have no prices` };
  }
  if (figure !== 'profit' || profit?.unmeasured === 0) return { values };
  return { values, gap: `no start is known for ${profit?.unmeasured ?? 'any'} of the positions` };
}

export function premiumLimits(
  records: RecordSet,
  config: RiskConfig,
  wasBreached?: WasBreached,
): LimitUse[] {
  return config.limits.flatMap((limit) => {
    if (limit.figure !== 'premium') return [];
    const symbols = limit.symbol
      ? [limit.symbol]
      : membersOf(records, 'etp').map(([symbol]) => symbol);
    return symbols.map((symbol) => {
      const product = records[`etp:${symbol}`];
      const lack = `${symbol} lacks a price or a fair value`;
      const reading = readingFrom(product, product?.premium, lack, anyQuote);
      return useOf(limit, symbol, reading, { ...config, wasBreached });
    });
  });
}

export function isMarketFigure(figure: string): figure is MarketFigure {
  return Object.hasOwn(MARKET_SOURCES, figure);
}

/** Undefined if there are none. */
export function marketFigureLimits(
  market: MarketRecords,
  config: RiskConfig,
  wasBreached?: WasBreached,
): LimitUse[] | undefined {
  const uses = config.limits.flatMap((limit) => {
    if (!isMarketFigure(limit.figure)) return [];
    const { read, scale } = MARKET_SOURCES[limit.figure];
    const terms = { clearMargin: config.clearMargin, scale, wasBreached };
    return useOf(limit, limit.symbol ?? MARKET, read(market, limit), terms);
  });
  return uses.length > 0 ? uses : undefined;
}

/** Every limit that is on no book: on premiums, other market figures, and the feed's silence. */
export function marketLimits(
  market: MarketRecords & { staleSeconds: number | null },
  config: RiskConfig,
  wasBreached?: WasBreached,
): LimitUse[] {
  const silences = config.limits
    .filter(({ figure }) => figure === 'staleSeconds')
    .map((limit) =>
      useOf(limit, MARKET, { values: known(market.staleSeconds) }, { ...config, wasBreached }),
    );
  return [
    ...premiumLimits(market.records, config, wasBreached),
    ...(marketFigureLimits(market, config, wasBreached) ?? []),
    ...silences,
  ];
}

/** The records that those limits read. The curve gives the market's time and its expiries. */
export function limitFamilies({ limits }: RiskConfig): Family[] {
  const families = limits.flatMap(({ figure }): Family[] => {
    if (isMarketFigure(figure)) return ['curve', ...MARKET_SOURCES[figure].families];
    return figure === 'premium' ? ['etp'] : [];
  });
  return [...new Set(families)];
}

function known(value: number | null | undefined): number[] {
  return typeof value === 'number' ? [value] : [];
}

function ofEquity(
  { equity, unpriced }: BookFigures,
  figure: 'delta' | 'dollars' | 'gamma' | 'vega',
): number[] {
  return known(equity?.[figure] ?? (unpriced > 0 ? null : 0));
}

function byExpiry<Rung extends { expiry: string }>(
  rungs: Rung[],
  { expiry }: Limit,
  figure: (rung: Rung) => number,
): number[] {
  const chosen = rungs.filter((rung) => expiry === undefined || rung.expiry === expiry);
  return chosen.length === 0 ? [0] : chosen.map(figure);
}

interface Hysteresis {
  clearMargin: number;
  scale?: number;
  wasBreached?: WasBreached;
}

/** An unknown figure neither breaches nor clears. A partial one can breach, but cannot clear. */
function useOf(
  limit: Limit,
  subject: string,
  { values, gap }: Reading,
  { clearMargin, scale = 0, wasBreached }: Hysteresis,
): LimitUse {
  const name = limitName(limit);
  const max = limit.max ?? limit.within ?? null;
  const min = limit.min ?? (limit.within === undefined ? null : 0 - limit.within);
  const isHeld = wasBreached?.(limitKey({ limit: name, subject })) ?? false;
  // In a narrow band the margins could meet, and the breach would never clear.
  const widest = min === null || max === null ? Infinity : (max - min) / 4;
  const margin = (bound: number): number =>
    isHeld ? Math.min(clearMargin * Math.max(Math.abs(bound), scale), widest) : 0;
  const excess = (value: number): number =>
    Math.max(
      max === null ? -Infinity : value - max + margin(max),
      min === null ? -Infinity : min - value + margin(min),
    );
  const value = values.toSorted((a, b) => excess(b) - excess(a)).at(0) ?? null;
  const unknown = gap ?? (value === null ? 'there is no such figure yet' : undefined);
  const breached = (value !== null && excess(value) > 0) || (isHeld && unknown !== undefined);
  return { limit: name, figure: limit.figure, subject, value, min, max, breached, unknown };
}

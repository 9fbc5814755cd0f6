import { membersOf, type LimitUse, type RecordSet, type Risk } from '@vixd/records';
import { limitName, type BookFigure, type Limit, type RiskConfig } from './config.ts';
import { TOTAL_BOOK } from './positions/position.ts';

type BookFigures = Omit<Risk, 'limits' | 'positions'>;
type WasBreached = (key: string) => boolean;

/** The subject of a limit on staleness. */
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
  theta: (risk) => [risk.theta],
  rollCarry: (risk) => [risk.rollCarry],
  scenario: ({ scenarios }, { scenario }) => {
    if (!scenarios) return [];
    const named = scenarios.named.filter(({ name }) => name === scenario);
    return (scenario === undefined ? [scenarios.worst] : named).map(({ profit }) => profit);
  },
  valueAtRisk: ({ valueAtRisk }) => known(valueAtRisk?.loss),
  expectedShortfall: ({ valueAtRisk }) => known(valueAtRisk?.expectedShortfall),
  unpriced: (risk) => [risk.unpriced],
};

/** Names one limit on one subject. It is a field of the stored alerts, so it must not change. */
export function limitKey({ limit, subject }: Pick<LimitUse, 'limit' | 'subject'>): string {
  return JSON.stringify([subject, limit]);
}

export function isBookFigure(figure: string): figure is BookFigure {
  return Object.hasOwn(FIGURES, figure);
}

/** A limit that names no book applies to each, and to their total only if it names that. */
export function bookLimits(
  risk: BookFigures,
  config: RiskConfig,
  wasBreached?: WasBreached,
): LimitUse[] {
  const isTotal = risk.book === TOTAL_BOOK && risk.books.length > 1;
  return config.limits.flatMap((limit) => {
    const applies = limit.book === undefined ? !isTotal : limit.book === risk.book;
    if (!applies || !isBookFigure(limit.figure)) return [];
    const values = FIGURES[limit.figure](risk, limit);
    return useOf(limit, risk.book, values, { ...config, wasBreached });
  });
}

/** Limits on products' premiums, and on the seconds since a quote last arrived. */
export function marketLimits(
  { records, staleSeconds }: { records: RecordSet; staleSeconds: number | null },
  config: RiskConfig,
  wasBreached?: WasBreached,
): LimitUse[] {
  const rules = { ...config, wasBreached };
  return config.limits.flatMap((limit) => {
    if (limit.figure === 'staleSeconds') return useOf(limit, MARKET, known(staleSeconds), rules);
    if (limit.figure !== 'premium') return [];
    const symbols = limit.symbol
      ? [limit.symbol]
      : membersOf(records, 'etp').map(([symbol]) => symbol);
    return symbols.map((symbol) =>
      useOf(limit, symbol, known(records[`etp:${symbol}`]?.premium), rules),
    );
  });
}

function known(value: number | null | undefined): number[] {
  return typeof value === 'number' ? [value] : [];
}

function byExpiry<Rung extends { expiry: string }>(
  rungs: Rung[],
  { expiry }: Limit,
  figure: (rung: Rung) => number,
): number[] {
  const chosen = rungs.filter((rung) => expiry === undefined || rung.expiry === expiry);
  return chosen.length === 0 ? [0] : chosen.map(figure);
}

/** An unknown figure neither breaches nor clears. */
function useOf(
  limit: Limit,
  subject: string,
  values: number[],
  { clearMargin, wasBreached }: { clearMargin: number; wasBreached?: WasBreached },
): LimitUse {
  const name = limitName(limit);
  const max = limit.max ?? limit.within ?? null;
  const min = limit.min ?? (limit.within === undefined ? null : 0 - limit.within);
  const isHeld = wasBreached?.(limitKey({ limit: name, subject })) ?? false;
  // In a narrow band the margins could meet, and the breach would never clear.
  const widest = min === null || max === null ? Infinity : (max - min) / 4;
  const margin = (bound: number): number =>
    isHeld ? Math.min(clearMargin * Math.abs(bound), widest) : 0;
  const excess = (value: number): number =>
    Math.max(
      max === null ? -Infinity : value - max + margin(max),
      min === null ? -Infinity : min - value + margin(min),
    );
  const value = values.toSorted((a, b) => excess(b) - excess(a)).at(0) ?? null;
  const breached = value === null ? isHeld : excess(value) > 0;
  return { limit: name, figure: limit.figure, subject, value, min, max, breached };
}

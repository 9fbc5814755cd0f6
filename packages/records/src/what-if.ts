import type { LimitUse } from './alerts.ts';
import type { Assessed } from './envelope.ts';
import { knownFigure } from './risk-figures.ts';
import type { PositionRisk, Risk } from './risk.ts';

/** A risk record without its long list of positions. */
export type RiskSummary = Assessed<Omit<Risk, 'positions'>>;

/** One book without some trades and with them, in one market. */
export interface RiskChange {
  before: RiskSummary;
  after: RiskSummary;
}

/** The answer of the calculation `what-if`. */
export interface WhatIf extends RiskChange {
  book: string;
  /** Each trade's own figures. Its `start` is the price that it trades at. */
  trades: PositionRisk[];
  /** Only where the desk has several books. */
  total?: RiskChange;
}

export interface HedgeTrade {
  /** As `vixd price` takes it. */
  symbol: string;
  description: string;
  /** Negative for a sale. */
  quantity: number;
  /** The ask of a purchase, or the bid of a sale. */
  price: number;
  /** Dollars: half the spread. */
  cost: number;
}

/** In dollars. The first three are of one day. */
export interface HedgedRisk {
  deviation: number;
  valueAtRisk: number;
  expectedShortfall: number;
  worstScenario: number;
}

/** The few trades that cut a book's risk most for their spread. They are one package. */
export interface HedgeTrades {
  book: string;
  trades: HedgeTrade[];
  cost: number;
  /** How many quotes they were chosen from. */
  candidates: number;
  /** Null where the book has no value at risk. */
  before: HedgedRisk | null;
  after: HedgedRisk | null;
}

/** One figure in dollars. Null is unknown. */
export interface ChangedFigure {
  name: string;
  before: number | null;
  after: number | null;
  change: number | null;
}

export interface ChangedLimit {
  /** Absent for a book that the trades open. */
  before: LimitUse | undefined;
  after: LimitUse;
  outcome: 'new breach' | 'still breached' | 'cleared' | 'unknown' | 'within';
}

type Figures = Omit<Risk, 'positions'>;
type Readings<Of> = Record<string, (risk: Of) => number | null | undefined>;

const TOTALS: Readings<Figures> = {
  Value: (risk) => knownFigure(risk, 'value'),
  'Profit today': ({ profit }) => profit?.total,
  Delta: (risk) => knownFigure(risk, 'netDelta'),
  Gamma: (risk) => knownFigure(risk, 'gamma'),
  Vega: (risk) => knownFigure(risk, 'vega'),
  'Weighted vega': (risk) => knownFigure(risk, 'weightedVega'),
  Theta: (risk) => knownFigure(risk, 'theta'),
  'Roll carry': (risk) => knownFigure(risk, 'rollCarry'),
};

const EQUITY: Readings<Figures> = {
  'SPX delta': (risk) => ofEquity(risk, 'delta'),
  'SPX gamma': (risk) => ofEquity(risk, 'gamma'),
  'SPX vega': (risk) => ofEquity(risk, 'vega'),
};

const TAILS: Readings<Figures> = {
  'Value at risk': ({ valueAtRisk }) => valueAtRisk?.loss,
  'Expected shortfall': ({ valueAtRisk }) => valueAtRisk?.expectedShortfall,
  'Worst scenario': ({ scenarios }) => scenarios?.worst.profit,
};

const HEDGED: Readings<HedgedRisk> = {
  'Daily deviation': (risk) => risk.deviation,
  'Value at risk': (risk) => risk.valueAtRisk,
  'Expected shortfall': (risk) => risk.expectedShortfall,
  'Worst scenario': (risk) => risk.worstScenario,
};

export function changedTotals(before: Figures, after: Figures): ChangedFigure[] {
  // The trades' own profit is not the book's.
  const known = before.profit ? after : { ...after, profit: null };
  return compare({ ...TOTALS, ...(after.equity && EQUITY), ...TAILS }, before, known);
}

/** Only the expiries whose delta changes. */
export function changedDeltas(before: Figures, after: Figures): ChangedFigure[] {
  const readings = after.delta.map(({ expiry }) => [
    expiry,
    (risk: Figures) =>
      knownFigure(risk, 'netDelta') === null
        ? null
        : risk.delta.find((rung) => rung.expiry === expiry)?.dollarsPerPoint,
  ]);
  return compare(Object.fromEntries(readings) as Readings<Figures>, before, after).filter(
    ({ change }) => Math.abs(change ?? 0) >= 0.5,
  );
}

/** The named scenarios. */
export function changedScenarios(before: Figures, after: Figures): ChangedFigure[] {
  return (after.scenarios?.named ?? []).map(({ name, profit }, index) =>
    changeOf(name, before.scenarios?.named[index].profit, profit),
  );
}

/** Of some books, such as one and the total. */
export function changedLimits(
  ...books: (Record<keyof RiskChange, Pick<Risk, 'limits'>> | undefined)[]
): ChangedLimit[] {
  const before = books.flatMap((book) => book?.before.limits ?? []);
  return books
    .flatMap((book) => book?.after.limits ?? [])
    .map((use) => {
      const was = before.find((one) => one.limit === use.limit && one.subject === use.subject);
      const outcome = outcomeOf(use, was?.breached ?? false);
      // Where the book's own figure is unknown, what is left is only the trades'.
      const isOfTrades = outcome === 'unknown' && was?.value === null;
      return { before: was, after: isOfTrades ? { ...use, value: null } : use, outcome };
    });
}

function outcomeOf({ breached, unknown }: LimitUse, wasBreached: boolean): ChangedLimit['outcome'] {
  if (breached) return wasBreached ? 'still breached' : 'new breach';
  if (unknown !== undefined) return 'unknown';
  return wasBreached ? 'cleared' : 'within';
}

export function changedByHedges({ before, after }: HedgeTrades): ChangedFigure[] {
  return before && after ? compare(HEDGED, before, after) : [];
}

function compare<Of>(readings: Readings<Of>, before: Of, after: Of): ChangedFigure[] {
  return Object.entries(readings).map(([name, read]) => changeOf(name, read(before), read(after)));
}

function changeOf(
  name: string,
  before: number | null = null,
  after: number | null = null,
): ChangedFigure {
  return { name, before, after, change: before === null || after === null ? null : after - before };
}

function ofEquity({ equity, unpriced }: Figures, name: 'delta' | 'gamma' | 'vega'): number | null {
  return equity?.[name] ?? (unpriced > 0 ? null : 0);
}

import type { z } from 'zod';
import { alertsSchema, limitUseSchema, type LimitUse, type UnmatchedLimit } from '../alerts.ts';
import { riskSchema, type Risk } from '../risk.ts';
import { columnsOf, listAt, type TableDefinition, type Tables } from './table.ts';

const at = (path: string): TableDefinition<Risk> => listAt(riskSchema, path);

/** Where a book's total is unknown, so is each expiry's share of it. */
function ifKnown(field: keyof Risk, table: TableDefinition<Risk>): TableDefinition<Risk> {
  return { ...table, rows: (risk) => (risk.unknown?.includes(field) ? [] : table.rows(risk)) };
}

const LIMIT_COLUMNS = [...columnsOf(limitUseSchema), 'state'];

/** `breached` is left empty where it is false only for want of a figure. */
function limitRows(uses: readonly LimitUse[], unmatched: readonly UnmatchedLimit[] = []): object[] {
  return [
    ...uses.map((use) =>
      use.breached || use.unknown === undefined
        ? { ...use, state: use.breached ? 'breached' : 'within' }
        : { ...use, breached: null, state: 'unknown' },
    ),
    ...unmatched.map(({ reason, ...limit }) => ({ ...limit, unknown: reason, state: 'unmatched' })),
  ];
}

export const RISK_TABLES: Tables<Risk> = {
  positions: at('positions'),
  delta: ifKnown('netDelta', at('delta')),
  vega: {
    ...at('vegaByExpiry'),
    rows: ({ vegaByExpiry, equity }) => [...vegaByExpiry, ...(equity?.vegaByExpiry ?? [])],
  },
  'vega-by-underlying': at('vegaByUnderlying'),
  hedges: ifKnown('netDelta', at('hedges')),
  products: at('products'),
  profit: at('profit'),
  scenarios: at('scenarios.named'),
  grid: {
    columns: ['curveMove', 'volMove', 'equityMove', 'profit'],
    rows: ({ scenarios }) => {
      if (!scenarios) return [];
      const { curveMoves, volMoves, equityMoves, profits } = scenarios.grid;
      return curveMoves.flatMap((curveMove, row) =>
        volMoves.map((volMove, column) => ({
          asOf: scenarios.asOf,
          curveMove,
          volMove,
          equityMove: equityMoves?.[row],
          profit: profits[row][column],
        })),
      );
    },
  },
  'value-at-risk': at('valueAtRisk'),
  'model-range': at('modelRange.parameters'),
  limits: {
    columns: LIMIT_COLUMNS,
    rows: ({ limits, premiumLimits = [], marketLimits = [], unmatchedLimits }) =>
      limitRows([...limits, ...premiumLimits, ...marketLimits], unmatchedLimits),
  },
  closed: at('closed'),
  'other-holdings': at('otherHoldings'),
  summary: {
    columns: columnsOf(riskSchema),
    rows: (risk) => [
      { ...risk, ...Object.fromEntries((risk.unknown ?? []).map((field) => [field, null])) },
    ],
  },
};

export const ALERT_TABLES: Tables<z.infer<typeof alertsSchema>> = {
  recent: listAt(alertsSchema, 'recent'),
  active: listAt(alertsSchema, 'active'),
  limits: { columns: LIMIT_COLUMNS, rows: ({ marketLimits = [] }) => limitRows(marketLimits) },
};

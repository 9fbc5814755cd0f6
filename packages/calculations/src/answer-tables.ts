import { InputError } from '@vixd/market';
import { newestRecord } from '@vixd/portfolio';
import {
  changedByHedges,
  changedDeltas,
  changedLimits,
  changedScenarios,
  changedTotals,
  recordTable,
  tableOf,
  type HedgeTrades,
  type Published,
  type RiskChange,
  type StructurePrice,
  type TableDefinition,
  type Tables,
  type Verdict,
  type WhatIf,
} from '@vixd/records';
import type { z } from 'zod';
import { parameter, type Calculation } from './calculation.ts';
import { format, inFormat } from './csv-answer.ts';

const CHANGE = ['name', 'before', 'after', 'change'];
const GREEKS = ['delta', 'gamma', 'vega', 'theta'];
const EQUITY_GREEKS = ['equityDelta', 'equityGamma', 'equityVega'];

export const HEDGES_TABLES: Tables<HedgeTrades> = {
  trades: {
    columns: ['symbol', 'description', 'quantity', 'price', 'cost'],
    rows: ({ trades }) => trades,
  },
  changes: { columns: CHANGE, rows: changedByHedges },
};

/** The book's rows and then the total's, each with the standing of its own figures. */
function ofBooks(
  columns: string[],
  rowsOf: (change: RiskChange) => object[],
): TableDefinition<WhatIf> {
  return {
    columns: ['book', ...columns],
    rows: (whatIf) =>
      [whatIf, ...(whatIf.total ? [whatIf.total] : [])].flatMap((change) => {
        const { book, status, reasons } = change.after;
        return rowsOf(change).map((row) => ({ book, status, reasons, ...row }));
      }),
  };
}

export const WHAT_IF_TABLES: Tables<WhatIf> = {
  changes: ofBooks(['kind', ...CHANGE], ({ before, after }) => [
    ...changedTotals(before, after).map((row) => ({ kind: 'total', ...row })),
    ...changedDeltas(before, after).map((row) => ({ kind: 'delta', ...row })),
    ...changedScenarios(before, after).map((row) => ({ kind: 'scenario', ...row })),
  ]),
  limits: ofBooks(['limit', 'min', 'max', 'before', 'after', 'outcome', 'unknown'], (change) => [
    ...changedLimits(change).map(({ before, after, outcome }) => {
      return { ...after, before: before?.value, after: after.value, outcome };
    }),
    ...(change.after.unmatchedLimits ?? []).map(({ limit, reason }) => {
      return { limit, outcome: 'unmatched', unknown: reason };
    }),
  ]),
  grid: ofBooks(['curveMove', 'volMove', 'before', 'after'], ({ before, after }) => {
    const grid = before.scenarios?.grid;
    const { curveMoves = [], volMoves = [], profits = [] } = after.scenarios?.grid ?? {};
    return curveMoves.flatMap((curveMove, row) =>
      volMoves.map((volMove, at) => {
        return { curveMove, volMove, before: grid?.profits[row][at], after: profits[row][at] };
      }),
    );
  }),
  trades: { columns: recordTable('risk').columns, rows: ({ trades }) => trades },
};

export const STRUCTURE_TABLES: Tables<StructurePrice> = {
  legs: {
    columns: [
      ...['product', 'description', 'quantity', 'multiplier', 'price', 'bid', 'ask', 'tradePrice'],
      ...['vol', 'value', ...GREEKS, ...EQUITY_GREEKS, 'doubt'],
    ],
    rows: ({ legs }) => legs,
  },
  payoff: {
    columns: ['underlying', 'level', 'profitToday', 'expiry', 'profitAtExpiry'],
    rows: ({ payoff }) =>
      payoff?.points.map(({ level, today, expiry }) => ({
        ...{ underlying: payoff.underlying, level, profitToday: today },
        ...{ expiry: payoff.expiry, profitAtExpiry: expiry },
      })) ?? [],
  },
};

/** The same calculation, which also takes `format` and `table` as a record does. */
export function withTables<Answer>(
  name: string,
  calculation: Calculation,
  tables: Tables<Answer>,
): Calculation {
  const names = Object.keys(tables);
  const question = calculation.question as z.ZodObject;
  return {
    question: question.safeExtend({ format, table: parameter.optional() }),
    answer(asked, inputs, risk): Verdict {
      const {
        format: wanted,
        table: chosen,
        ...rest
      } = asked as { format?: 'csv'; table?: string };
      if (chosen && wanted !== 'csv') throw new InputError('table needs format=csv.');
      if (chosen && !names.includes(chosen)) {
        throw new InputError(
          `${name} has no table "${chosen}". Its tables are ${names.join(', ')}.`,
        );
      }
      const answer = calculation.answer(rest, inputs, risk);
      return inFormat(wanted, answer, () => {
        const table = tableOf(chosen ?? names[0], tables[chosen ?? names[0]]);
        const { asOf, origin } = newestRecord(inputs.records) as Published;
        const rows = [...table.rows(name, { asOf, origin, ...answer })];
        return { name: `${name}-${table.name}`, header: table.columns, rows };
      });
    },
  };
}

import type { Risk } from '@vixd/records';
import { contractsOf } from '../positions/contracts.ts';
import type { Position } from '../positions/position.ts';
import type { Valuer } from '../pricing/valuer.ts';
import { Ladder } from './ladder.ts';
import { ProfitAccount } from './profit.ts';
import { positionRows } from './rows.ts';

/** The fields of a risk record that follow every fit. */
export type Sensitivities = Omit<
  Risk,
  'book' | 'books' | 'sample' | 'scenarios' | 'valueAtRisk' | 'limits'
>;

/** Each contract is worked out once. `opening` values it at the start of the day. */
export function measureSensitivities(
  positions: readonly Position[],
  { valuer, opening }: { valuer: Valuer; opening?: Valuer },
): Sensitivities {
  const { market } = valuer;
  const contracts = contractsOf(positions);
  const now = valuer.valuationOf(contracts);
  const start = opening?.valuationOf(contracts);
  const ladder = new Ladder(market);
  const account = new ProfitAccount(market, opening?.market);
  const totals = { value: 0, theta: 0 };

  contracts.lots.forEach((lot, index) => {
    const [risk, startRisk] = [now.risks[index], start?.risks[index]];
    if (!risk) return;
    totals.value += lot.size * risk.price;
    totals.theta += lot.size * risk.theta;
    ladder.add(lot.instrument, lot.size, risk);
    if (start && startRisk) account.explain(lot, startRisk, { start: start.table, now: now.table });
  });
  const profits = account.measure(positions, now.table.price, start?.table.price);
  const rows = positionRows(positions, now.table, profits);

  return {
    value: totals.value,
    unpriced: rows.reduce((count, row) => count + (row.price === null ? 1 : 0), 0),
    profit: account.figures(),
    smileDynamics: market.view.smileDynamics,
    volResponse: market.view.volResponse,
    ...ladder.figures(),
    theta: totals.theta,
    positions: rows,
  };
}

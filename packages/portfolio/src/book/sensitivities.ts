import { isoTime } from '@vixd/market';
import type { ClosedPosition, PositionRisk, RecordSet, Risk } from '@vixd/records';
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

export interface SensitivityInputs {
  valuer: Valuer;
  /** Values contracts at the start of the day. */
  opening?: Valuer;
  /** Where positions' bids and asks come from. */
  records?: RecordSet;
  closed?: readonly ClosedPosition[];
}

const ON_THE_CURVE = ['netDelta', 'blackNetDelta', 'gamma', 'blackGamma', 'rollCarry'];
const OFF_THE_CURVE = ['value', 'vega', 'weightedVega', 'theta', 'thetaToClose'];

/** Each contract is worked out once. */
export function measureSensitivities(
  positions: readonly Position[],
  { valuer, opening, records = {}, closed = [] }: SensitivityInputs,
): Sensitivities {
  const { market } = valuer;
  const contracts = contractsOf(positions);
  const now = valuer.valuationOf(contracts);
  const start = opening?.valuationOf(contracts);
  const ladder = new Ladder(market);
  const account = new ProfitAccount(market, opening?.market);
  const totals = { value: 0, theta: 0, thetaToClose: 0 };

  contracts.lots.forEach((lot, index) => {
    const [risk, startRisk] = [now.risks[index], start?.risks[index]];
    if (!risk) return;
    totals.value += lot.size * risk.price;
    totals.theta += lot.size * risk.theta;
    totals.thetaToClose += lot.size * risk.thetaToClose;
    ladder.add(lot.instrument, lot.size, risk);
    if (start && startRisk) account.explain(lot, startRisk, { start: start.table, now: now.table });
  });
  const profits = account.measure(positions, now.table.price, start?.table.price);
  for (const row of closed) account.addClosed(row);
  const rows = positionRows(positions, { table: now.table, ...profits }, { records, market });

  return {
    value: totals.value,
    unpriced: rows.reduce((count, row) => count + (row.price === null ? 1 : 0), 0),
    unknown: unknownIn(rows),
    profit: account.figures(positions.length === 0),
    smileDynamics: market.view.smileDynamics,
    volResponse: market.view.volResponse,
    ...ladder.figures(),
    theta: totals.theta,
    thetaToClose: totals.thetaToClose,
    nextClose: isoTime(market.nextClose),
    positions: rows,
  };
}

function unknownIn(rows: readonly PositionRisk[]): string[] {
  if (rows.length === 0) return [];
  if (rows.every(({ price }) => price === null)) return [...OFF_THE_CURVE, ...ON_THE_CURVE];
  // The S&P 500's rows have none of these figures, so they cannot make one known.
  const others = rows.filter(({ equityDelta }) => equityDelta === undefined);
  if (others.length === 0 || others.some(({ delta }) => delta !== null)) return [];
  return others.every(({ price }) => price === null)
    ? ['vega', 'weightedVega', ...ON_THE_CURVE]
    : ON_THE_CURVE;
}

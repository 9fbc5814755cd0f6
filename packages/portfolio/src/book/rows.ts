import type { PositionRisk } from '@vixd/records';
import { contractsOf } from '../positions/contracts.ts';
import type { Position } from '../positions/position.ts';
import type { RiskTable } from '../pricing/risk-table.ts';

/** Each position's share of its contract's figures. `profits` has NaN where there is none. */
export function positionRows(
  positions: readonly Position[],
  table: RiskTable,
  profits: Float64Array,
): PositionRisk[] {
  const { places, sizes, descriptions } = contractsOf(positions);
  const { price, delta, blackDelta, gamma, vega, theta, vol, standardError, reasons } = table;
  const rows = new Array<PositionRisk>(positions.length);
  for (let index = 0; index < positions.length; index++) {
    const position = positions[index];
    const place = places[index];
    const size = sizes[index];
    if (place < 0) {
      rows[index] = unreadRow(position);
      continue;
    }
    rows[index] = {
      symbol: position.symbol,
      book: position.book,
      quantity: position.quantity,
      description: descriptions[place],
      price: known(price[place]),
      value: known(size * price[place]),
      profit: known(profits[index]),
      delta: known(size * delta[place]),
      blackDelta: known(size * blackDelta[place]),
      gamma: known(size * gamma[place]),
      vega: known(size * vega[place]),
      theta: known(size * theta[place]),
      vol: known(vol[place]),
      standardError: known(standardError[place]) ?? undefined,
      reason: reasons[place],
    };
  }
  return rows;
}

/** The row of a position whose contract is not understood. */
function unreadRow({ symbol, book, quantity, instrument }: Position): PositionRisk {
  const greeks = { delta: null, blackDelta: null, gamma: null, vega: null, theta: null };
  const figures = { price: null, value: null, profit: null, ...greeks, vol: null };
  return {
    symbol,
    book,
    quantity,
    description: null,
    ...figures,
    standardError: undefined,
    reason: 'reason' in instrument ? instrument.reason : undefined,
  };
}

function known(figure: number): number | null {
  return Number.isNaN(figure) ? null : figure;
}

import type { Risk } from '@vixd/records';
import { contractsOf } from '../positions/contracts.ts';
import type { Position } from '../positions/position.ts';
import type { Valuer } from '../pricing/valuer.ts';
import { Ladder } from './ladder.ts';
import { RowTable, unreadRow } from './row-table.ts';
import { ProfitAccount } from './profit.ts';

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
  const { list, places } = contractsOf(positions);
  const starts = opening?.risksOf(list);
  const startPrices = new Float64Array(list.length).fill(NaN);
  const ladder = new Ladder(market);
  const account = new ProfitAccount(market, opening?.market);
  const table = new RowTable(list.length);
  const totals = { value: 0, theta: 0, unpriced: 0 };

  for (let place = 0; place < list.length; place++) {
    const { instrument, size } = list[place];
    const risk = valuer.riskOf(instrument);
    if ('reason' in risk) {
      table.setUnpriced(place, risk.reason);
      continue;
    }
    table.setPriced(place, risk);
    totals.value += size * risk.price;
    totals.theta += size * risk.theta;
    ladder.add(instrument, size, risk);
    const start = starts?.[place];
    if (!start) continue;
    startPrices[place] = start.price;
    account.explain(instrument, size, start, risk);
  }

  const rows = positions.map((position, index) => {
    const { instrument } = position;
    const place = places[index];
    const price = place < 0 ? null : table.priceAt(place);
    if (price === null) totals.unpriced += 1;
    if ('reason' in instrument) return unreadRow(position, instrument.reason);
    const start = Number.isNaN(startPrices[place]) ? undefined : startPrices[place];
    const profit = price === null ? null : account.add(position, instrument, start, price);
    return table.rowOf(position, instrument, place, profit);
  });

  return {
    value: totals.value,
    unpriced: totals.unpriced,
    profit: account.figures(),
    smileDynamics: market.smileDynamics,
    ...ladder.figures(),
    theta: totals.theta,
    positions: rows,
  };
}

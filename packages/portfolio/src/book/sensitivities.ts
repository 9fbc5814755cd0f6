import type { PositionRisk, Risk } from '@vixd/records';
import type { Instrument } from '../positions/instrument.ts';
import type { Position } from '../positions/position.ts';
import type { UnitRisk } from '../pricing/unit-risk.ts';
import type { Valuer } from '../pricing/valuer.ts';
import { Ladder } from './ladder.ts';
import { ProfitAccount } from './profit.ts';

/** The fields of a risk record that follow every fit. */
export type Sensitivities = Omit<
  Risk,
  'book' | 'books' | 'sample' | 'scenarios' | 'valueAtRisk' | 'limits'
>;

/** One pass over the positions. `opening` values them at the start of the day. */
export function measureSensitivities(
  positions: readonly Position[],
  { valuer, opening }: { valuer: Valuer; opening?: Valuer },
): Sensitivities {
  const { market } = valuer;
  const ladder = new Ladder(market);
  const account = new ProfitAccount(market, opening);
  const totals = { value: 0, theta: 0, unpriced: 0 };

  const rows = positions.map((position) => {
    const { instrument } = position;
    const risk = 'reason' in instrument ? instrument : valuer.riskOf(instrument);
    if ('reason' in risk || 'reason' in instrument) {
      totals.unpriced += 1;
      return unpricedRow(position, 'reason' in risk ? risk.reason : '');
    }
    const size = position.quantity * instrument.multiplier;
    totals.value += size * risk.price;
    totals.theta += size * risk.theta;
    for (const exposure of risk.exposures) ladder.addExposure(exposure, size);
    if (instrument.kind !== 'future' && instrument.kind !== 'share') {
      ladder.addVega(instrument, size * risk.vega);
    }
    const profit = account.add(instrument, size, risk, position.price);
    return pricedRow(position, instrument, risk, profit);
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

function pricedRow(
  { symbol, book, quantity }: Position,
  { description, multiplier }: Instrument,
  risk: UnitRisk,
  profit: number | null,
): PositionRisk {
  const size = quantity * multiplier;
  let delta = 0;
  let blackDelta = 0;
  let gamma = 0;
  let isLookedThrough = true;
  for (const exposure of risk.exposures) {
    const { parallel, loadings } = exposure.underlying;
    delta += size * exposure.delta * parallel;
    blackDelta += size * exposure.blackDelta * parallel;
    gamma += size * exposure.gamma * parallel * parallel;
    isLookedThrough &&= loadings.length > 0;
  }
  return {
    symbol,
    book,
    quantity,
    description,
    price: risk.price,
    value: size * risk.price,
    profit,
    delta: isLookedThrough ? delta : null,
    blackDelta: isLookedThrough ? blackDelta : null,
    gamma: isLookedThrough ? gamma : null,
    vega: size * risk.vega,
    theta: size * risk.theta,
    vol: risk.vol,
    standardError: risk.standardError,
    reason: risk.doubt,
  };
}

function unpricedRow(
  { symbol, book, quantity, instrument }: Position,
  reason: string,
): PositionRisk {
  return {
    symbol,
    book,
    quantity,
    description: 'reason' in instrument ? null : instrument.description,
    price: null,
    value: null,
    profit: null,
    delta: null,
    blackDelta: null,
    gamma: null,
    vega: null,
    theta: null,
    vol: null,
    standardError: undefined,
    reason,
  };
}

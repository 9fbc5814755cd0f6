import type { PositionRisk, Risk } from '@vixd/records';
import { contractsOf } from '../positions/contracts.ts';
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

/** One pass over the contracts. `opening` values them at the start of the day. */
export function measureSensitivities(
  positions: readonly Position[],
  { valuer, opening }: { valuer: Valuer; opening?: Valuer },
): Sensitivities {
  const { market } = valuer;
  const ladder = new Ladder(market);
  const account = new ProfitAccount(market, opening?.market);
  const rows = new Array<PositionRisk>(positions.length);
  const contracts = contractsOf(positions);
  const openingRisks = opening?.risksOf(contracts);
  let value = 0;
  let theta = 0;

  contracts.forEach(({ instrument, lots, size }, index) => {
    const risk = valuer.riskOf(instrument);
    if ('reason' in risk) {
      for (const lot of lots) rows[lot] = unpricedRow(positions[lot], risk.reason);
      return;
    }
    const start = openingRisks?.[index];
    value += size * risk.price;
    theta += size * risk.theta;
    ladder.add(instrument, size, risk);
    if (start) account.explain(instrument, size, start, risk);
    for (const lot of lots) {
      const profit = account.add(positions[lot], instrument, start, risk);
      rows[lot] = pricedRow(positions[lot], instrument, risk, profit);
    }
  });
  positions.forEach((position, lot) => {
    const { instrument } = position;
    if (!rows[lot] && 'reason' in instrument) rows[lot] = unpricedRow(position, instrument.reason);
  });

  return {
    value,
    unpriced: rows.reduce((count, { price }) => count + (price === null ? 1 : 0), 0),
    profit: account.figures(),
    smileDynamics: market.smileDynamics,
    ...ladder.figures(),
    theta,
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

import type { PositionRisk } from '@vixd/records';
import type { Instrument } from '../positions/instrument.ts';
import type { Position } from '../positions/position.ts';
import type { UnitRisk } from '../pricing/unit-risk.ts';

const [PRICE, DELTA, BLACK_DELTA, GAMMA, VEGA, THETA, VOL, ERROR, COLUMNS] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

/**
 * Each contract's figures for one unit, from which its positions' rows are made. Thousands of small
 * objects would cost more to collect than to work out, so they are one table, with NaN for none.
 */
export class RowTable {
  readonly #table: Float64Array;
  readonly #reasons = new Map<number, string>();

  constructor(contracts: number) {
    this.#table = new Float64Array(contracts * COLUMNS).fill(NaN);
  }

  setUnpriced(place: number, reason: string): void {
    this.#reasons.set(place, reason);
  }

  setPriced(place: number, risk: UnitRisk): void {
    let delta = 0;
    let blackDelta = 0;
    let gamma = 0;
    for (const exposure of risk.exposures) {
      const { parallel, loadings } = exposure.underlying;
      const perPoint = loadings.length > 0 ? parallel : NaN;
      delta += exposure.delta * perPoint;
      blackDelta += exposure.blackDelta * perPoint;
      gamma += exposure.gamma * perPoint * perPoint;
    }
    const table = this.#table;
    const row = place * COLUMNS;
    table[row + PRICE] = risk.price;
    table[row + DELTA] = delta;
    table[row + BLACK_DELTA] = blackDelta;
    table[row + GAMMA] = gamma;
    table[row + VEGA] = risk.vega;
    table[row + THETA] = risk.theta;
    table[row + VOL] = risk.vol ?? NaN;
    table[row + ERROR] = risk.standardError ?? NaN;
    if (risk.doubt !== undefined) this.#reasons.set(place, risk.doubt);
  }

  priceAt(place: number): number | null {
    return known(this.#table[place * COLUMNS + PRICE]);
  }

  rowOf(
    { symbol, book, quantity }: Position,
    { description, multiplier }: Instrument,
    place: number,
    profit: number | null,
  ): PositionRisk {
    const table = this.#table;
    const row = place * COLUMNS;
    const size = quantity * multiplier;
    return {
      symbol,
      book,
      quantity,
      description,
      price: known(table[row + PRICE]),
      value: known(size * table[row + PRICE]),
      profit,
      delta: known(size * table[row + DELTA]),
      blackDelta: known(size * table[row + BLACK_DELTA]),
      gamma: known(size * table[row + GAMMA]),
      vega: known(size * table[row + VEGA]),
      theta: known(size * table[row + THETA]),
      vol: known(table[row + VOL]),
      standardError: known(table[row + ERROR]) ?? undefined,
      reason: this.#reasons.size === 0 ? undefined : this.#reasons.get(place),
    };
  }
}

/** The row of a position whose contract is not understood. */
export function unreadRow({ symbol, book, quantity }: Position, reason: string): PositionRisk {
  const greeks = { delta: null, blackDelta: null, gamma: null, vega: null, theta: null };
  const figures = { price: null, value: null, profit: null, ...greeks, vol: null };
  return {
    symbol,
    book,
    quantity,
    description: null,
    ...figures,
    standardError: undefined,
    reason,
  };
}

function known(figure: number): number | null {
  return Number.isNaN(figure) ? null : figure;
}

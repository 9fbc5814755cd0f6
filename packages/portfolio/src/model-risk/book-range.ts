import type { PositionRisk, Risk } from '@vixd/records';
import type { MarketState } from '../market/market-state.ts';
import { instrumentsOf } from '../positions/contracts.ts';
import type { PositionBook } from '../positions/position.ts';
import { isModelDependent, type ModelRisk } from './measure.ts';
import { modelFindings, withNoise } from './range.ts';

/** A book's range, and its rows with the calibration's noise in their standard errors. */
export function bookRange(
  book: PositionBook,
  { value, positions }: Pick<Risk, 'value' | 'positions'>,
  inputs: { state: MarketState; risk: ModelRisk | undefined },
): Pick<Risk, 'modelRange' | 'positions'> & { notes: string[] } {
  const dependent = new Set(
    instrumentsOf([book]).filter((one) => isModelDependent(one, inputs.state)),
  );
  if (dependent.size === 0) return { positions, notes: [] };

  const rows: PositionRisk[] = [...positions];
  const held = book.positions.flatMap(({ instrument, quantity }, index) => {
    const row = rows[index];
    if ('reason' in instrument || !dependent.has(instrument) || row.price === null) return [];
    if (row.standardError !== undefined) {
      rows[index] = {
        ...row,
        standardError: withNoise(row.standardError, instrument.id, inputs.risk),
      };
    }
    return { instrument, size: quantity * instrument.multiplier };
  });
  const { range, notes } = modelFindings(value, held, inputs);
  return { modelRange: range, positions: rows, notes };
}

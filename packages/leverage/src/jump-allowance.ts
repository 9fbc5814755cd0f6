import type { IndexSmile } from './index-smiles.ts';

/**
 * A local volatility reaches VXX's call skew by many small moves. One jump of the same size costs
 * an inverse product more than those would, and earns a leveraged one less. To first order, the
 * difference grows with the leverage's distance from 1. The sizes cover the simulator's markets,
 * whose skew is mostly jumps.
 */
const PER_LEVERAGE = { inverse: 0.15, leveraged: 0.09 };
/** In years. The allowance grows with the fourth root of the time, up to this. */
const FULL_TIME = 1 / 3;

/**
 * The share by which jumps could raise a volatility from VXX, or lower it if negative. It doubles
 * from the forward to one deviation away.
 */
export function jumpAllowance({ leverage, smile }: IndexSmile, moneyness = 1): number {
  const { t, atmVol } = smile;
  const deviations = Math.abs(Math.log(moneyness)) / (atmVol * Math.sqrt(t));
  const size = PER_LEVERAGE[leverage < 1 ? 'inverse' : 'leveraged'] * (1 - leverage);
  return size * Math.min(t / FULL_TIME, 1) ** 0.25 * (1 + Math.min(deviations, 1));
}

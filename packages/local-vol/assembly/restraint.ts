// What a volatility costs for being extreme: ½ w x², where x is how far its logarithm passes a limit.
// Prices hardly tell one huge volatility from another, so smoothness alone would let a wing run away.
import { Doubles } from '../../numerics/assembly/index';
import { MAX_KNOTS } from './sizes';
import { usualVols } from './smoothness';
import { levelCount } from './steps';

/** The limit for each knot, as a log volatility less its usual level. */
const limits = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
/** The cost's second derivative by each knot, where it was last applied. */
export const restraintBends = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
let weight: f64 = 0;

/** Follows the filling of `usualVols`. */
export function setRestraint(limit: f64, strength: f64): void {
  for (let k = 0; k < levelCount; k++) limits[k] = Math.log(limit / usualVols[k]);
  weight = strength;
}

/** Returns the cost, and adds its derivatives to `gradient`. */
export function applyRestraint(shape: Doubles, gradient: Doubles): f64 {
  let total: f64 = 0;
  for (let k = 0; k < levelCount; k++) {
    const bend = shape[k] > limits[k] ? weight : 0;
    const excess = shape[k] - limits[k];
    restraintBends[k] = bend;
    gradient[k] += bend * excess;
    total += 0.5 * bend * excess * excess;
  }
  return total;
}

// What the volatilities' shape costs: ½ xᵀ R x, where x = log(vols / usualVols). The knots are evenly
// spaced in a coordinate of the caller's, so R is made of plain differences.
import { Doubles } from '../../numerics/assembly/index';
import { MAX_KNOTS } from './sizes';
import { levelCount } from './steps';

export const roughness = changetype<Doubles>(memory.data(8 * MAX_KNOTS * MAX_KNOTS, 16));
export const usualVols = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));

/** The weights of second differences, of first differences, and of the distance from `usualVols`. */
export function setSmoothness(bend: f64, tilt: f64, level: f64): void {
  memory.fill(changetype<usize>(roughness), 0, 8 * MAX_KNOTS * MAX_KNOTS);
  for (let k = 0; k < levelCount; k++) {
    addDifference(k, 0, level);
    if (k + 1 < levelCount) addDifference(k, 1, tilt);
    if (k + 2 < levelCount) addDifference(k, 2, bend);
  }
}

function addDifference(first: i32, order: i32, weight: f64): void {
  for (let i = 0; i <= order; i++) {
    for (let j = 0; j <= order; j++) {
      const row = roughness.from((first + i) * MAX_KNOTS);
      row[first + j] += weight * stencil(order, i) * stencil(order, j);
    }
  }
}

/** 1; then 1, -1; then 1, -2, 1. */
function stencil(order: i32, index: i32): f64 {
  return index == 1 ? -order : 1;
}

/** Writes R x to `product`, and returns xᵀ R x. */
export function applyRoughness(x: Doubles, product: Doubles): f64 {
  let total: f64 = 0;
  for (let i = 0; i < levelCount; i++) {
    let sum: f64 = 0;
    for (let j = max(i - 2, 0); j < min(i + 3, levelCount); j++) {
      sum += roughness[i * MAX_KNOTS + j] * x[j];
    }
    product[i] = sum;
    total += sum * x[i];
  }
  return total;
}

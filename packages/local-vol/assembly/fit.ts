// Levenberg-Marquardt on the logarithms of one slab's volatilities.
import { Doubles } from '../../numerics/assembly/index';
import { updateJacobian, updateResiduals } from './band-loss';
import { cost, findStep, isSettled, step } from './linear-step';
import { march, vols } from './march';
import { MAX_KNOTS } from './sizes';
import { usualVols } from './smoothness';
import { levelCount } from './steps';
import { differentiate } from './tangents';

const MAX_ITERATIONS = 40;
const MAX_HALVINGS = 4;
/** Prices are far from linear over a larger change of a log volatility. */
const MAX_STEP: f64 = 1;
const MIN_DAMPING: f64 = 0.01;

/** The log volatilities less their usual level. */
const shape = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
const trial = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));

/**
 * Moves `vols` until a step would gain less than `tolerance`, and leaves `calls` solved under them.
 * Volatilities that already fit are not touched. Returns the number of Jacobians.
 */
export function fit(tolerance: f64, firstDamping: f64): i32 {
  for (let k = 0; k < levelCount; k++) shape[k] = Math.log(vols[k] / usualVols[k]);
  let current = evaluate(shape);
  let damping = firstDamping;
  for (let iteration = 1; iteration <= MAX_ITERATIONS; iteration++) {
    differentiate();
    updateJacobian();
    const predicted = findStep(shape, damping, tolerance);
    if (!(current - predicted > tolerance)) return iteration;

    let length = min(1, MAX_STEP / largestStep());
    let reached = tryStep(length);
    for (let halving = 0; halving < MAX_HALVINGS && !(reached < current); halving++) {
      length *= 0.4;
      reached = tryStep(length);
    }
    if (!(reached < current)) {
      tryStep(0);
      return iteration;
    }
    shape.copy(trial, levelCount);
    const wasLinear = length == 1 && isSettled && abs(reached - predicted) < tolerance;
    if (wasLinear || (length == 1 && current - reached < tolerance)) return iteration;
    const isTrusted = length == 1 && current - reached > 0.5 * (current - predicted);
    damping = isTrusted ? max(0.2 * damping, MIN_DAMPING) : 3 * damping + 1;
    current = reached;
  }
  return MAX_ITERATIONS;
}

function largestStep(): f64 {
  let largest: f64 = 0;
  for (let k = 0; k < levelCount; k++) largest = max(largest, abs(step[k]));
  return largest;
}

function tryStep(length: f64): f64 {
  for (let k = 0; k < levelCount; k++) {
    trial[k] = shape[k] + length * step[k];
    vols[k] = usualVols[k] * Math.exp(trial[k]);
  }
  return evaluate(trial);
}

function evaluate(logVols: Doubles): f64 {
  march();
  updateResiduals();
  return cost(logVols);
}

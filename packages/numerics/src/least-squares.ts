import { solveSymmetric } from './cholesky.ts';

export interface LeastSquaresProblem {
  /** A residual that is not finite marks a point to stay away from. */
  residuals: (parameters: Float64Array) => ArrayLike<number>;
  start: ArrayLike<number>;
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** One column for each parameter: the derivatives of every residual. Differenced if absent. */
  jacobian?: (parameters: Float64Array) => ArrayLike<number>[];
  /** 100 by default. */
  maxIterations?: number;
  /** Stop when a step lowers the cost by less than this fraction. 1e-10 by default. */
  tolerance?: number;
}

export interface LeastSquaresFit {
  parameters: Float64Array;
  residuals: Float64Array;
  /** The sum of squared residuals. */
  cost: number;
  iterations: number;
  converged: boolean;
}

type Point = Pick<LeastSquaresFit, 'parameters' | 'residuals' | 'cost'>;

/** The normal equations, less the parameters that the gradient presses against a bound. */
interface Linearisation {
  free: number[];
  curvature: Float64Array;
  descent: Float64Array;
}

const MAX_DAMPING = 1e12;

/** Levenberg-Marquardt within bounds. It returns the best point that it saw. */
export function leastSquares(problem: LeastSquaresProblem): LeastSquaresFit {
  const { maxIterations = 100, tolerance = 1e-10 } = problem;
  let best = evaluate(problem, Float64Array.from(problem.start));
  if (!Number.isFinite(best.cost)) return { ...best, iterations: 0, converged: false };

  const scales = new Float64Array(best.parameters.length);
  let damping = 1e-3;
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    const system = linearise(problem, best);
    let next: Point | undefined;
    for (let growth = 4; damping < MAX_DAMPING; damping *= growth, growth *= 2) {
      const moved = dampedStep(system, best.parameters, damping, scales);
      const trial = moved && evaluate(problem, moved);
      if (trial && trial.cost < best.cost) {
        next = trial;
        break;
      }
    }
    if (!next) return { ...best, iterations, converged: true };
    const settled = best.cost - next.cost <= tolerance * best.cost && damping < 1;
    best = next;
    if (settled) return { ...best, iterations, converged: true };
    damping = Math.max(damping / 5, 1e-12);
  }
  return { ...best, iterations: maxIterations, converged: false };
}

function evaluate({ residuals, lower, upper }: LeastSquaresProblem, at: Float64Array): Point {
  const parameters = at.map((value, i) =>
    Math.min(Math.max(value, lower?.[i] ?? -Infinity), upper?.[i] ?? Infinity),
  );
  const values = new Float64Array(residuals(parameters));
  return { parameters, residuals: values, cost: dot(values, values) };
}

function linearise(problem: LeastSquaresProblem, point: Point): Linearisation {
  const { parameters, residuals } = point;
  const columns = problem.jacobian?.(parameters) ?? forwardDifferences(problem, point);
  const downhill = columns.map((column) => -dot(column, residuals));
  const free = [...parameters.keys()].filter((i) => {
    const bound = downhill[i] > 0 ? problem.upper?.[i] : problem.lower?.[i];
    return Number.isFinite(downhill[i]) && parameters[i] !== bound;
  });
  const curvature = new Float64Array(free.length ** 2);
  for (let row = 0; row < free.length; row++) {
    for (let column = 0; column <= row; column++) {
      curvature[row * free.length + column] = dot(columns[free[row]], columns[free[column]]);
    }
  }
  return { free, curvature, descent: Float64Array.from(free, (i) => downhill[i]) };
}

function forwardDifferences(problem: LeastSquaresProblem, point: Point): Float64Array[] {
  return Array.from(point.parameters, (value, i) => {
    const size = 1e-6 * Math.max(Math.abs(value), 0.01);
    const bump = value + size > (problem.upper?.[i] ?? Infinity) ? -size : size;
    const bumped = problem.residuals(point.parameters.with(i, value + bump));
    return point.residuals.map((residual, row) => (bumped[row] - residual) / bump);
  });
}

/** `scales` keeps the largest curvature seen in each parameter (Moré 1978), and is updated. */
function dampedStep(
  { free, curvature, descent }: Linearisation,
  from: Float64Array,
  damping: number,
  scales: Float64Array,
): Float64Array | undefined {
  const damped = curvature.slice();
  free.forEach((parameter, row) => {
    const diagonal = row * free.length + row;
    scales[parameter] = Math.max(scales[parameter], curvature[diagonal]);
    damped[diagonal] += damping * (scales[parameter] || 1);
  });
  const step = solveSymmetric(damped, descent);
  if (!step) return undefined;
  const moved = from.slice();
  free.forEach((parameter, row) => (moved[parameter] += step[row]));
  return moved;
}

function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += left[i] * right[i];
  return sum;
}

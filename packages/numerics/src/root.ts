export interface RootSearch {
  lower: number;
  upper: number;
  /** The absolute error allowed in the root. Rounding error by default. */
  tolerance?: number;
}

/**
 * A root of `f` between two points, or `undefined` when `f` has one sign at both. Chandrupatla's
 * method (1997): inverse quadratic interpolation where it is safe, and bisection elsewhere.
 */
export function findRoot(
  f: (x: number) => number,
  { lower, upper, tolerance = 0 }: RootSearch,
): number | undefined {
  let newest = { x: lower, y: f(lower) };
  let opposite = { x: upper, y: f(upper) };
  if (!(Math.sign(newest.y) * Math.sign(opposite.y) <= 0)) return undefined;

  let fraction = 0.5;
  for (;;) {
    const best = Math.abs(newest.y) < Math.abs(opposite.y) ? newest : opposite;
    const width = opposite.x - newest.x;
    const resolution = 2 * Number.EPSILON * Math.abs(best.x) + tolerance / 2 + Number.MIN_VALUE;
    const margin = resolution / Math.abs(width);
    if (best.y === 0 || !(margin < 0.5)) return best.x;

    const x = newest.x + width * Math.min(Math.max(fraction, margin), 1 - margin);
    const y = f(x);
    if (Number.isNaN(y)) return undefined;
    const crossed = Math.sign(y) !== Math.sign(newest.y);
    const dropped = crossed ? opposite : newest;
    if (crossed) opposite = newest;
    newest = { x, y };
    fraction = nextFraction(newest, opposite, dropped);
  }
}

interface Sample {
  x: number;
  y: number;
}

/** How far from `a` toward `b` to look next. */
function nextFraction(a: Sample, b: Sample, c: Sample): number {
  const along = (a.x - b.x) / (c.x - b.x);
  const up = (a.y - b.y) / (c.y - b.y);
  if (!(up * up < along && (1 - up) ** 2 < 1 - along)) return 0.5;
  const towardB = (a.y / (b.y - a.y)) * (c.y / (b.y - c.y));
  const towardC = (a.y / (c.y - a.y)) * (b.y / (c.y - b.y));
  return towardB + (towardC * (c.x - a.x)) / (b.x - a.x);
}

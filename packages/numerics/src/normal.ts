export const SQRT_TWO_PI = Math.sqrt(2 * Math.PI);

const NODES_PER_UNIT = 16;
const TERMS = 10;
/** Beyond this the density underflows. */
const LAST_NODE = 39;

/** Laplace's continued fraction for the Mills ratio. Eight levels are exact from `LAST_NODE` on. */
function farMillsRatio(x: number): number {
  let tail = x;
  for (let level = 8; level >= 1; level--) tail = x + level / tail;
  return 1 / tail;
}

/**
 * Taylor coefficients of the Mills ratio at each node, from its equation R' = xR - 1. Stepping
 * toward zero damps rounding errors, so each node's value comes from the series of the one above.
 */
function tabulateMillsRatio(): Float64Array {
  const table = new Float64Array((LAST_NODE * NODES_PER_UNIT + 1) * TERMS);
  const series = new Float64Array(2 * TERMS);
  series[0] = farMillsRatio(LAST_NODE);
  for (let node = LAST_NODE * NODES_PER_UNIT; node >= 0; node--) {
    const x = node / NODES_PER_UNIT;
    series[1] = x * series[0] - 1;
    for (let n = 2; n < series.length; n++) series[n] = (x * series[n - 1] + series[n - 2]) / n;
    for (let n = 0; n < TERMS; n++) table[node * TERMS + n] = series[n];
    series[0] = series.reduceRight((sum, term) => term - sum / NODES_PER_UNIT);
  }
  return table;
}

const MILLS_TABLE = tabulateMillsRatio();

/** The upper tail over the density, Φ(-x) / φ(x). It stays well scaled where both underflow. */
export function millsRatio(x: number): number {
  if (x < 0) return 1 / normalPdf(x) - millsRatio(-x);
  if (!(x < LAST_NODE)) return farMillsRatio(x);
  const node = (x * NODES_PER_UNIT + 0.5) | 0;
  const offset = x - node / NODES_PER_UNIT;
  const first = node * TERMS;
  let sum = MILLS_TABLE[first + TERMS - 1];
  for (let n = TERMS - 2; n >= 0; n--) sum = sum * offset + MILLS_TABLE[first + n];
  return sum;
}

export function normalPdf(x: number): number {
  const distance = Math.abs(x);
  if (distance < 3 || distance > LAST_NODE) return Math.exp(-0.5 * x * x) / SQRT_TWO_PI;
  // Rounding x² would cost hundreds of ulps in the tails. The square of `head` is exact.
  const head = Math.fround(distance);
  const correction = Math.exp(-0.5 * (distance - head) * (distance + head));
  return (Math.exp(-0.5 * head * head) * correction) / SQRT_TWO_PI;
}

/** Keeps full relative precision in the lower tail. For an upper tail, pass `-x`. */
export function normalCdf(x: number): number {
  if (x === 0) return 0.5;
  const tail = normalPdf(x) * millsRatio(Math.abs(x));
  return x < 0 ? tail : 1 - tail;
}

export function inverseNormalCdf(probability: number): number {
  if (!(probability >= 0 && probability <= 1)) {
    throw new RangeError(`${probability} is not a probability`);
  }
  if (probability === 0.5) return 0;
  return probability < 0.5 ? -upperQuantile(probability) : upperQuantile(1 - probability);
}

function upperQuantile(tail: number): number {
  if (tail === 0) return Infinity;
  const logTail = Math.log(tail);
  // Abramowitz and Stegun 26.2.22 is good to 0.003. Halley's method on the logarithm does the rest.
  const root = Math.sqrt(-2 * logTail);
  let x = root - (2.30753 + 0.27061 * root) / (1 + root * (0.99229 + 0.04481 * root));
  for (let step = 0; step < 2; step++) {
    const ratio = millsRatio(x);
    const excess = Math.log(ratio / SQRT_TWO_PI) - 0.5 * x * x - logTail;
    x += (excess * ratio) / (1 + 0.5 * excess * (1 - x * ratio));
  }
  return x;
}

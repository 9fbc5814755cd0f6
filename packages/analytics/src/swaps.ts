import type { Smile } from '@vixd/local-vol';
import { gaussLegendre } from '@vixd/numerics';
import type { Swaps } from '@vixd/records';

const RULE = gaussLegendre(3);
/** The edges of the panels, in standard deviations from the forward: from -45 to 20. */
const EDGES = Array.from({ length: 29 }, (_, edge) => 1.65 * Math.sinh(0.25 * (edge - 16)));
/** No wing reaches further than this in log strike, however high the volatility. */
const REACH = 12;

/**
 * Both swaps as strips of options out of the money. The volatility swap is equation 2 of Gatheral
 * (2019), whose factor is √(π/2) and not the printed √(2/π). It holds at zero correlation, so it has
 * the further term in I₀ of Carr and Lee (2009), which is nothing there and cancels a skew to first order.
 */
export function measureSwaps(smile: Smile): Swaps {
  const { forward, t, atmVol } = smile;
  const [lowest, highest] = smile.quotedRange;
  const edges = EDGES.map((edge) =>
    Math.max(-REACH, Math.min(edge * atmVol * Math.sqrt(t), REACH)),
  );
  let [variance, beyond] = [0, 0];
  let volatility = (Math.sqrt(2 * Math.PI) * smile.priceAt(forward)) / forward;
  for (let panel = 1; panel < edges.length; panel++) {
    const half = (edges[panel] - edges[panel - 1]) / 2;
    RULE.nodes.forEach((node, point) => {
      const k = edges[panel] - half + half * node;
      const strike = forward * Math.exp(k);
      const options = (half * RULE.weights[point] * smile.priceAt(strike)) / forward;
      const share = 2 * Math.exp(-k) * options;
      variance += share;
      if (strike < lowest || strike > highest) beyond += share;
      const bessels = besselI(1, k / 2) - besselI(0, k / 2);
      volatility += Math.sign(k) * Math.sqrt(Math.PI / 8) * Math.exp(-k / 2) * bessels * options;
    });
  }
  return {
    varianceSwap: Math.sqrt(variance / t),
    volatilitySwap: volatility / Math.sqrt(t),
    extrapolated: beyond / variance,
  };
}

/** The modified Bessel function of the first kind, by its power series. */
function besselI(order: 0 | 1, x: number): number {
  let term = (x / 2) ** order;
  let sum = term;
  for (let n = 1; Math.abs(term) > 1e-12 * Math.abs(sum); n++) {
    sum += term *= (x * x) / (4 * n * (n + order));
  }
  return sum;
}

// The surface SVI of Gatheral and Jacquier, "Arbitrage-free SVI volatility surfaces" (2014), with a
// power law. It has no static arbitrage while θ, the total variance at the money, rises with time
// and η²(1 + |ρ|) is at most 4.
import { blackPrice, Spline } from '@vixd/numerics';

const RHO = -0.75;
const ETA = 1.1;

/** Total Black variance by log strike over forward. */
export function smileOf(theta: number): (logStrike: number) => number {
  const phi = ETA / Math.sqrt(theta * (1 + theta));
  return (k) => (theta / 2) * (1 + RHO * phi * k + Math.sqrt((phi * k + RHO) ** 2 + 1 - RHO ** 2));
}

/** The total variance that a strip of all strikes replicates. */
function stripOf(theta: number): number {
  const smile = smileOf(theta);
  const [step, deviation] = [0.01, Math.sqrt(theta)];
  let sum = 0;
  for (let u = -5 + step / 2; u < 3; u += step) {
    const k = deviation * Math.sinh(u);
    const [strike, vol] = [Math.exp(k), Math.sqrt(smile(k))];
    const price = blackPrice({ forward: 1, strike, t: 1, vol, right: k < 0 ? 'P' : 'C' });
    sum += (2 * price * deviation * Math.cosh(u) * step) / strike;
  }
  return sum;
}

let shares: Spline | undefined;

/** The θ whose strip has this total variance. */
export function thetaOf(stripVariance: number): number {
  if (!shares) {
    const thetas = Array.from({ length: 30 }, (_, i) => (1e-4 + 1.2 * (i / 29) ** 2) ** 2);
    const strips = thetas.map(stripOf);
    shares = new Spline(
      strips.map(Math.sqrt),
      thetas.map((theta, i) => theta / strips[i]),
    );
  }
  return stripVariance * shares.at(Math.sqrt(stripVariance)).value;
}

import type { ListedExpiry } from '@vixd/chains';
import type { Right } from '@vixd/market';
import { blackImpliedVol, blackPrice } from '@vixd/numerics';

/** A wing's strikes and prices, from the money outwards. */
type Wing = readonly { strike: number; price: number }[];

/** Total variance cannot rise faster than this in log strike (Lee 2004). */
const STEEPEST_WING = 2;
const STEP = 0.02;
/** Cboe's sum ends where options have no bid, which is about here. */
const UNBID_PRICE = 0.025;
const MOST_STEPS = 200;

/**
 * What the strikes beyond the end of a wing would add to Cboe's sum of ΔK price / K², were they
 * listed. Total variance is taken to go on rising in log strike as it does over the wing's outer half.
 */
export function sumBeyond(
  wing: Wing,
  { t, discount }: ListedExpiry,
  { forward, right }: { forward: number; right: Right },
): number {
  const varianceAt = ({ strike, price }: Wing[number]): number =>
    t * (blackImpliedVol({ price, forward, strike, t, right, discount }).vol ?? 0) ** 2;
  const [inner, edge] = [wing[Math.floor((wing.length - 1) / 2)], wing[wing.length - 1]];
  const variance = varianceAt(edge);
  if (variance === 0) return 0;
  const span = Math.abs(Math.log(edge.strike / inner.strike));
  const rise = span > 0 ? (variance - varianceAt(inner)) / span : 0;
  const slope = Math.min(Math.max(rise, 0), STEEPEST_WING);

  // The last strike already stands for half a step beyond itself.
  const reach = Math.abs(Math.log(edge.strike / (wing.at(-2) ?? edge).strike)) / 2;
  let sum = 0;
  for (let step = 0.5; step < MOST_STEPS; step++) {
    const distance = reach + step * STEP;
    const strike = edge.strike * Math.exp(right === 'C' ? distance : -distance);
    const vol = Math.sqrt((variance + slope * distance) / t);
    const price = discount * blackPrice({ forward, strike, t, vol, right });
    if (price < UNBID_PRICE) break;
    sum += (STEP * price) / strike;
  }
  return sum;
}

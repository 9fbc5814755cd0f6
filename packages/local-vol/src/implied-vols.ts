import { blackImpliedVol } from '@vixd/numerics';
import { loadKernel, MAX_QUOTES } from './kernel.ts';

/** The Black volatilities of many undiscounted time values on one forward; null where there is none. */
export function impliedVols(
  { forward, t }: { forward: number; t: number },
  strikes: readonly number[],
  timeValues: readonly number[],
): (number | null)[] {
  const kernel = loadKernel();
  const { smileStrikes, smileValues } = kernel;
  const rootTime = Math.sqrt(t);
  const vols = new Array<number | null>(strikes.length);
  for (let first = 0; first < strikes.length; first += MAX_QUOTES) {
    const count = Math.min(strikes.length - first, MAX_QUOTES);
    for (let i = 0; i < count; i++) {
      smileStrikes[i] = strikes[first + i];
      smileValues[i] = timeValues[first + i];
    }
    kernel.impliedDeviations(forward, count);
    for (let i = 0; i < count; i++) {
      const deviation = smileValues[i];
      vols[first + i] =
        deviation > 0
          ? deviation / rootTime
          : rareVol(forward, t, smileStrikes[i], timeValues[first + i]);
    }
  }
  return vols;
}

function rareVol(forward: number, t: number, strike: number, price: number): number | null {
  if (price <= 0) return null;
  return blackImpliedVol({ price, forward, strike, t, right: strike < forward ? 'P' : 'C' }).vol;
}

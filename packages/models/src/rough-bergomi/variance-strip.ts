import { interpolate } from '@vixd/numerics';
import { lognormalTimeValue } from '../time-value.ts';
import type { VixSmile } from '../vix-market.ts';

const STEPS = 1200;

/**
 * The mean of VIX² at a smile's expiry: the future's square, plus twice a strip of options with
 * one of each strike. As in the lecture, the volatility is flat beyond the quotes.
 */
export function varianceStrip({ t, forward, quotes }: VixSmile): number {
  const [quoted, vols] = [quotes.map((one) => one.moneyness), quotes.map((one) => one.fittedVol)];
  const widest = Math.sqrt(t) * Math.max(...vols);
  const spacing = (2 * widest * (6 + 1.5 * widest)) / STEPS;
  let strip = 0;
  // Simpson's rule in log strike, with the kink at the money on the edge of a panel.
  for (let step = -STEPS / 2; step <= STEPS / 2; step++) {
    const moneyness = Math.exp(step * spacing);
    const timeValue = lognormalTimeValue(moneyness, interpolate(quoted, vols, moneyness) ** 2 * t);
    strip += ((step % 2 === 0 ? 2 : 4) / 3) * spacing * moneyness * timeValue;
  }
  return forward * forward * (1 + 2 * strip);
}

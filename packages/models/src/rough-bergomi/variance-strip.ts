import { lognormalTimeValue } from '../time-value.ts';
import type { SmileQuote, VixSmile } from '../vix-market.ts';

const STEPS = 1200;

/**
 * The mean of VIX² at a smile's expiry: the future's square, plus twice a strip of options with
 * one of each strike. As in the lecture, the volatility is flat beyond the quotes.
 */
export function varianceStrip({ t, forward, quotes }: VixSmile): number {
  const widest = Math.sqrt(t) * Math.max(...quotes.map(({ fittedVol }) => fittedVol));
  const spacing = (2 * widest * (6 + 1.5 * widest)) / STEPS;
  let strip = 0;
  // Simpson's rule in log strike, with the kink at the money on the edge of a panel.
  for (let step = -STEPS / 2; step <= STEPS / 2; step++) {
    const moneyness = Math.exp(step * spacing);
    const timeValue = lognormalTimeValue(moneyness, volAt(quotes, moneyness) ** 2 * t);
    strip += ((step % 2 === 0 ? 2 : 4) / 3) * spacing * moneyness * timeValue;
  }
  return forward * forward * (1 + 2 * strip);
}

function volAt(quotes: SmileQuote[], moneyness: number): number {
  const next = quotes.findIndex((quote) => quote.moneyness > moneyness);
  if (next <= 0) return quotes[next === 0 ? 0 : quotes.length - 1].fittedVol;
  const [below, above] = [quotes[next - 1], quotes[next]];
  const share = (moneyness - below.moneyness) / (above.moneyness - below.moneyness);
  return below.fittedVol + share * (above.fittedVol - below.fittedVol);
}

import type { OptionQuote } from '@vixd/market';
import { askOf, bidOf, LEAST_PROFIT, type QuotedExpiry, type Trade } from './trade.ts';

/** A later option is worth at least `quantity` earlier ones, struck at `strikeOf` its strike. */
interface Bound {
  quantity: number;
  strikeOf: (strike: number) => number;
  meanReversion?: number;
}

export interface RevertingMarket {
  meanReversion: number;
  forwards: ReadonlyMap<string, number>;
}

/** An American option is worth at least one that expires before it. */
export function findAmericanCalendars(chains: QuotedExpiry[]): Trade[] {
  const bound: Bound = { quantity: 1, strikeOf: (strike) => strike };
  return expiryPairs(chains).flatMap(([early, late]) => [
    ...findBreaks(early.calls, late.calls, bound),
    ...findBreaks(early.puts, late.puts, bound),
  ]);
}

/**
 * Drimus and Farkas (2013), equation 10, with θ replaced by the forwards that it reprices. The same
 * argument bounds puts. In the money it would only test the forwards, so those strikes are left out.
 */
export function findRevertingCalendars(chains: QuotedExpiry[], market: RevertingMarket): Trade[] {
  const { meanReversion, forwards } = market;
  return expiryPairs(chains).flatMap(([early, late]) => {
    const [earlyForward, lateForward] = [forwards.get(early.expiry), forwards.get(late.expiry)];
    if (earlyForward === undefined || lateForward === undefined) return [];
    const stretch = Math.exp(meanReversion * (late.t - early.t));
    const bound: Bound = {
      quantity: late.discount / early.discount / stretch,
      strikeOf: (strike) => earlyForward + (strike - lateForward) * stretch,
      meanReversion,
    };
    const calls = late.calls.filter(({ strike }) => strike >= lateForward);
    const puts = late.puts.filter(({ strike }) => strike <= lateForward);
    return [...findBreaks(early.calls, calls, bound), ...findBreaks(early.puts, puts, bound)];
  });
}

function expiryPairs(chains: QuotedExpiry[]): [QuotedExpiry, QuotedExpiry][] {
  return chains.flatMap((late, position) =>
    chains.slice(0, position).map((early): [QuotedExpiry, QuotedExpiry] => [early, late]),
  );
}

/** Sells the nearest listed strike that is worth no more than the bound's own. */
function findBreaks(early: OptionQuote[], late: OptionQuote[], bound: Bound): Trade[] {
  const { quantity, strikeOf, meanReversion } = bound;
  const trades: Trade[] = [];
  let next = 0;
  for (const bought of late) {
    const strike = strikeOf(bought.strike);
    while (next < early.length && early[next].strike < strike) next += 1;
    const sold = early[bought.right === 'C' || early[next]?.strike === strike ? next : next - 1];
    const profit = sold ? quantity * bidOf(sold) - askOf(bought) : 0;
    if (profit < LEAST_PROFIT) continue;
    trades.push({
      kind: 'calendar',
      profit,
      positions: [
        [bought, 1],
        [sold, -quantity],
      ],
      meanReversion,
    });
  }
  return trades;
}

import { blackImpliedVol, bracket, interpolate, lowerHull, valueAt } from '@vixd/numerics';
import type { JointSlice } from '@vixd/records';
import type { JointMarket } from '../market/joint-market.ts';
import type { Target } from '../market/targets.ts';
import type { StripPrices } from '../pricing/hedged-pricer.ts';

/**
 * The hedge's noise can leave estimates a little short of convex where paths are few. This is the
 * greatest convex, falling curve below them, raised to intrinsic value. It never sees the quotes.
 */
export function withoutArbitrage(strikes: readonly number[], calls: readonly number[]): number[] {
  let lowest = 1;
  const falling = strikes.map((strike, index) => [
    strike,
    (lowest = Math.min(lowest, calls[index])),
  ]);
  const hull = lowerHull(
    [[0, 1], ...falling],
    ([strike]) => strike,
    ([, call]) => call,
  );
  const [corners, prices] = [hull.map(([strike]) => strike), hull.map(([, call]) => call)];
  return strikes.map((strike) => Math.max(interpolate(corners, prices, strike), 1 - strike, 0));
}

/** A target's slice, with the joint model's prices in place of its own smile's. */
export function jointSlice(market: JointMarket, target: Target, prices: StripPrices): JointSlice {
  const { slice, strikes, t } = target;
  const { forward, discount } = slice;
  const calls = withoutArbitrage(
    strikes,
    prices.calls.map(({ mean }) => mean),
  );
  const vols = strikes.map((strike, index) => {
    const [right, price] =
      strike < 1 ? (['P', calls[index] + strike - 1] as const) : (['C', calls[index]] as const);
    return blackImpliedVol({ price, forward: 1, strike, t, right }).vol;
  });
  const quotes = slice.quotes.map((quote) => {
    const index = strikes.indexOf(quote.strike / forward);
    const european = calls[index] + (quote.right === 'P' ? strikes[index] - 1 : 0);
    return {
      ...quote,
      model: discount * forward * Math.max(european, 0) + quote.earlyExercise,
      modelVol: roundVol(vols[index]),
      bidVol: roundVol(quote.bidVol),
      askVol: roundVol(quote.askVol),
      standardError: Number(
        (discount * forward * prices.calls[index].standardError).toPrecision(3),
      ),
    };
  });

  const atm = bracket(strikes, 1);
  const neighbours = vols.slice(atm.index, atm.index + 2).filter((vol) => vol !== null);
  return {
    ...slice,
    atmVol:
      neighbours.length === 2 ? valueAt(neighbours, { ...atm, index: 0 }) : (neighbours[0] ?? null),
    quotes,
    simulatedForward: forward * prices.forward.mean,
    forwardError: forward * prices.forward.standardError,
    extrapolated: target.symbol === 'VXX' && holdsUnquotedFuture(market, t),
  };
}

/** Six decimals keep the record small, and a price within a hundredth of a cent. */
function roundVol(vol: number | null): number | null {
  return vol === null ? null : Math.round(1e6 * vol) / 1e6;
}

function holdsUnquotedFuture({ futures, intervals, targets }: JointMarket, until: number): boolean {
  const isQuoted = (index: number): boolean =>
    targets.some(({ symbol, t }) => symbol === 'VIX' && t === futures[index].t);
  return intervals.some(
    ({ to, front, frontWeight }) =>
      to <= until &&
      ((frontWeight > 0 && !isQuoted(front)) || (frontWeight < 1 && !isQuoted(front + 1))),
  );
}

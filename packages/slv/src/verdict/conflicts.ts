import {
  isInside,
  type Conflict,
  type Coupling,
  type FittedQuote,
  type JointSlice,
} from '@vixd/records';
import { CENTRE } from '../engine/levels.ts';
import type { Pass } from '../fitting/particle-pass.ts';
import { ownerOf, type JointMarket } from '../market/joint-market.ts';
import type { Target } from '../market/targets.ts';

/** A miss within this many standard errors may be the simulation's. */
const NOISE = 3;

/** One or two stray quotes are not a conflict: this share of an expiry's must be missed. */
const LEAST_SHARE = 0.1;
const MOST_LOST = 0.025;

/** In volatility, how far the model is above the ask or, if negative, below the bid. */
function volGap({ model, ask, modelVol, bidVol, askVol }: FittedQuote): number {
  return model > ask ? (modelVol ?? 0) - (askVol ?? 0) : (modelVol ?? 0) - (bidVol ?? 0);
}

/** The joint model's quotes that their own market's smile has inside bid-ask. */
function fittableQuotes({ slice: alone }: Target, { quotes }: JointSlice): JointSlice['quotes'] {
  return quotes.filter((quote, at) => quote.fitted && isInside(alone.quotes[at]));
}

/** Whether the joint model misses more of a market's fittable quotes than a full fit does. */
export function losesQuotes({ targets }: JointMarket, slices: readonly JointSlice[]): boolean {
  return ['VIX', 'VXX'].some((symbol) => {
    const quotes = targets.flatMap((target, index) =>
      target.symbol === symbol ? fittableQuotes(target, slices[index]) : [],
    );
    return quotes.filter((quote) => !isInside(quote)).length > MOST_LOST * quotes.length;
  });
}

/** Expiries whose quotes their own market's smile fits and the joint model does not. */
export function findConflicts(market: JointMarket, slices: readonly JointSlice[]): Conflict[] {
  return market.targets.flatMap((target, index) => {
    const fittable = fittableQuotes(target, slices[index]);
    const missed = fittable.filter(
      ({ bid, ask, model, standardError }) =>
        Math.max(bid - model, model - ask) > NOISE * standardError + 1e-9,
    );
    if (missed.length <= LEAST_SHARE * fittable.length) return [];
    return {
      symbol: target.symbol,
      expiry: target.slice.expiry,
      quotes: fittable.length,
      missed: missed.length,
      volPoints: (100 * missed.reduce((sum, quote) => sum + volGap(quote), 0)) / missed.length,
      against: counterparts(market, target),
    };
  });
}

/** The other market's expiries whose variance accrues while VXX holds the futures in question. */
function counterparts(market: JointMarket, target: Target): string[] {
  const expiries = market.intervals.flatMap((interval) => {
    const etp = market.targets[ownerOf(market, 'VXX', interval)] as Target | undefined;
    const held = market.futures
      .slice(interval.front, interval.front + 2)
      .filter((_, place) => interval.frontWeight !== place)
      .map(({ expiry }) => expiry);
    if (target.symbol === 'VXX') return etp === target ? held : [];
    return etp && held.includes(target.slice.expiry) ? [etp.slice.expiry] : [];
  });
  return [...new Set(expiries)];
}

/** The scale, correlation and clipping up to each VXX expiry, averaged over time. */
export function couplingsOf(market: JointMarket, { stages, links }: Pass): Coupling[] {
  return market.targets.flatMap((target, index) => {
    if (target.symbol !== 'VXX') return [];
    const sums = { time: 0, scale: 0, correlation: 0, clipped: 0 };
    stages.forEach((stage, at) => {
      const link = links[at];
      if (link === undefined || ownerOf(market, 'VXX', stage) !== index) return;
      const duration = stage.to - stage.from;
      sums.time += duration;
      sums.scale += duration * (stage.scales?.[CENTRE] ?? 1);
      sums.correlation += duration * link.correlation;
      sums.clipped += duration * link.clipped;
    });
    return {
      expiry: target.slice.expiry,
      scale: sums.scale / sums.time,
      correlation: sums.correlation / sums.time,
      clipped: sums.clipped / sums.time,
    };
  });
}

import { optionSpec, SPX_OPTIONS } from '@vixd/market';
import type { Market } from '../market/market.ts';
import type { Shock, ShockedOptions } from '../market/shock.ts';
import { isEquity, productOf, type Instrument } from '../positions/instrument.ts';
import { ASSUMED } from './assumed-smiles.ts';
import { maturityBeta } from './curve-moves.ts';
import type { DaySample } from './day-sample.ts';
import { equityMoveOf } from './equity-link.ts';
import { premiumMove } from './premiums.ts';
import { placeOf } from './smile-moves.ts';
import { OWN_SHARE } from './volatility-days.ts';

/** A risk that the sample does not show from real days. */
export interface BlindSpot {
  /** What is lacking, as a clause. */
  lack: string;
  /** Bad days for that risk alone. The worst of them shows how much it matters to a book. */
  probes: Shock[];
}

/** A heavy-tailed move is this many deviations once in a hundred days. */
const BAD_DAY = 2.8;
/** Such a day's move in a product's premium, or in a future against its neighbours. */
const BAD_BASIS = 0.015;
/** The same for ES or SPY against the index. */
const BAD_EQUITY_BASIS = 0.001;
/** A risk counts as shown if this share of the days has it. */
const ENOUGH = 0.25;
/** An expiry's smile is shown by one that is up to a month nearer. */
const REACH_DAYS = 30;

/** What the sample cannot show of the contracts that are held. */
export function blindSpots(
  held: readonly Instrument[],
  sample: DaySample,
  market: Market,
): BlindSpot[] {
  const underlyings = new Set<string>();
  const products = new Set<string>();
  for (const instrument of held) {
    if (instrument.kind === 'future') continue;
    const { kind, symbol } = instrument;
    if (kind !== 'share') underlyings.add(symbol);
    if (productOf(instrument) !== undefined && !isEquity(instrument)) products.add(symbol);
  }
  const unclosed = [...products].filter((symbol) => {
    const days = sample.window.filter((day) => premiumMove(day, symbol, market) !== undefined);
    return days.length <= ENOUGH * sample.window.length;
  });
  return [
    ...[...underlyings].flatMap((symbol) => volatilitySpot(symbol, sample)),
    ...unclosed.map(premiumSpot),
    ...futureSpots(sample, market),
    ...equitySpots(held.filter(isEquity), sample),
  ];
}

function volatilitySpot(symbol: string, { volatility, window }: DaySample): BlindSpot | never[] {
  const source = volatility.sourceOf(symbol);
  // A simulated figure is known to rest on a model's volatility.
  if (window.length === 0) return [];
  const isOwn = (options: ShockedOptions): boolean => options.symbol === symbol;
  const ownProbes = smileProbes(ASSUMED.level, isOwn, OWN_SHARE);
  if (optionSpec(symbol).complex === 'equity') {
    return {
      lack: `${symbol}'s smile follows VIX and the futures, and its own moves are assumed`,
      probes: ownProbes,
    };
  }
  if (source !== 'option-quotes') {
    const lack =
      source === 'vvix'
        ? `the history has VVIX but too few quotes of ${symbol} options, so their smiles' own moves are assumed`
        : `the history has too few closes of VVIX or quotes of ${symbol} options, so volatility's own moves are assumed`;
    const level = Math.hypot(ASSUMED.level, source === 'vvix' ? 0 : ASSUMED.surprise);
    return { lack, probes: smileProbes(level, isOwn) };
  }
  if (volatility.isBorrowed(symbol)) {
    const lack = `the history has too few quotes of ${symbol} options, so they move as other products' did`;
    return { lack, probes: ownProbes };
  }
  const longest = volatility
    .quotedDays(symbol)
    .map(({ smiles }) => Math.max(...(smiles[symbol] ?? []).map(({ days }) => days)));
  const reach = Math.round(reachOf(longest) + REACH_DAYS);
  return {
    lack: `the history's ${symbol} options say little of those with over ${reach} days to run, so these move as nearer ones did`,
    probes: smileProbes(
      Math.hypot(ASSUMED.level, ASSUMED.surprise),
      (options) => options.symbol === symbol && 365 * options.t > reach,
    ),
  };
}

/** The level, the tilt, and neighbouring months against each other: each up and down. */
function smileProbes(
  level: number,
  applies: (options: ShockedOptions) => boolean,
  share = 1,
): Shock[] {
  const shapes = [
    () => level,
    (place: number) => ASSUMED.tilt * Math.min(Math.max(place, -1), 1),
    (_: number, days: number) => (ASSUMED.level / Math.SQRT2) * (-1) ** Math.floor(days / 30.4),
  ];
  return shapes.flatMap((shape) =>
    bothWays(share * BAD_DAY, (size) => ({
      smile: (options) => {
        if (!applies(options)) return undefined;
        const { t, forward, beta } = options;
        const taper = size * maturityBeta(365 * t);
        return {
          scaleAt: (strike) =>
            Math.exp(taper * shape(placeOf(strike, forward, t) / (beta || 1), 365 * t)),
        };
      },
    })),
  );
}

function premiumSpot(symbol: string): BlindSpot {
  return {
    lack: `there are too few past closes of ${symbol}, so it moves exactly with its futures`,
    probes: bothWays(BAD_BASIS, (move) => ({
      premiumScale: (product) => (product === symbol ? 1 + move : 1),
    })),
  };
}

function equitySpots(held: readonly Instrument[], { window, equityLink }: DaySample): BlindSpot[] {
  const keys = new Set(held.flatMap((one) => ('strike' in one ? [] : (productOf(one) ?? []))));
  const bases = [...keys].map((key) => ({
    lack: `${key} moves exactly with ${SPX_OPTIONS.symbol}`,
    probes: bothWays(BAD_EQUITY_BASIS, (move) => ({
      premiumScale: (one) => (one === key ? 1 + move : 1),
    })),
  }));
  const closed = window.filter((day) => equityMoveOf(day) !== undefined);
  if (held.length === 0 || window.length === 0 || closed.length > ENOUGH * window.length)
    return bases;
  const lack =
    "the history has too few closes of SPX or SPY, so the index's moves apart from VIX are assumed";
  const probes = bothWays(BAD_DAY * equityLink.residual, (move) => ({
    equity: { growth: 1 + move, volScale: () => 1 },
  }));
  return [...bases, { lack, probes }];
}

function futureSpots({ window }: DaySample, { curve }: Market): BlindSpot[] {
  const monthlies = curve.nodes.filter(({ monthly }) => monthly);
  const ranks = window.length > 0 ? reachOf(window.map(({ futures }) => futures.length)) : Infinity;
  const spotOf = (expiry: string, lack: string, size: number): BlindSpot => ({
    lack,
    probes: bothWays(size, (move) => ({
      forward: (future) => future.forward * (future.expiry === expiry ? 1 + move : 1),
    })),
  });
  const far = `the history reaches only ${ranks} months along the curve, so later futures move with the last of those`;
  const weekly =
    'weekly futures have no moves of their own, and follow the monthly ones around them';
  return [
    ...monthlies.slice(ranks).map(({ expiry }) => spotOf(expiry, far, 2 * BAD_BASIS)),
    ...curve.nodes.flatMap(({ expiry, monthly }) =>
      monthly ? [] : spotOf(expiry, weekly, BAD_BASIS),
    ),
  ];
}

/** The largest value that enough of the days reach. */
function reachOf(values: number[]): number {
  return values.sort((a, b) => b - a)[Math.floor(ENOUGH * values.length)];
}

function bothWays(size: number, shockOf: (move: number) => Shock): Shock[] {
  return [shockOf(size), shockOf(-size)];
}

import type { Chain } from '@vixd/chains';
import type { Slab } from '@vixd/records';
import type { Drift } from '../drift.ts';
import { boundedDeviation, openInterval, RESOLUTIONS } from '../interval.ts';
import { MAX_QUOTES, type Kernel } from '../kernel.ts';
import { placeKnots, type Knots } from './knots.ts';
import { localVolAt } from '../slab.ts';
import type { Target } from '../target.ts';

export type FittedSlab = Slab & Knots;

/** A later expiry's quote that this one must leave within reach, as a bound on its calls. */
export interface Ceiling {
  strike: number;
  high: number;
  halfSpread: number;
}

export interface SlabProblem {
  target: Target;
  drift: Drift;
  /** The slab that ends where this one starts. */
  before?: Slab;
  /** This slab as it was last fitted. */
  last?: FittedSlab;
  /** The shape to keep to, as far as wide quotes allow. */
  guide?: Slab;
  ceilings: Ceiling[];
}

/**
 * What log λ costs for its bend, its tilt and its distance from the volatility at the money, per
 * unit of the knots' coordinate. A quote that is half a spread from its mid costs a half.
 */
const SMOOTHNESS = { bend: 0.3, tilt: 0.1, level: 0.05 };
/**
 * What log λ costs for passing the larger of a limit and a multiple of the volatility at the money.
 * It outweighs the mids of far penny quotes. Four times the weight would outweigh their bids too.
 */
const RESTRAINT = { limit: 5, multiple: 3, weight: 10 };
/** What it costs to leave a guide: more than wide mids can pay, less than a breach of their bands. */
const GUIDE_WEIGHT = 30;
/** A step must gain this much for each quote. Below it the surface holds still and does not flicker. */
const GAIN_PER_QUOTE = 0.002;
const FIRST_DAMPING = { cold: 10, warm: 0.3 };
/**
 * Misses are measured in half spreads, but within bounds: a locked quote must not outweigh the rest,
 * and a quote of 0.01 to 2.00 must still be met at its bid. The upper one is a share of the forward.
 */
const [MIN_UNIT, MAX_UNIT_SHARE] = [0.0025, 0.004];

/** Fits one slab from the distribution in the kernel, and leaves there the one at its expiry. */
export function fitSlab(kernel: Kernel, problem: SlabProblem): FittedSlab {
  const { target, drift, before, last, guide, ceilings } = problem;
  const { chain, vol } = target;
  const deviation = boundedDeviation(vol * Math.sqrt(chain.t));
  // The guide's end knots are left out, or a run of wide expiries would spread them ever further.
  const cover = guide?.levels.slice(1, -1);
  const { levels, spacing } = placeKnots(chain, deviation, { previous: last, cover });
  const interval = { from: before?.to ?? 0, to: chain.t, levels, deviation };
  openInterval(kernel, drift, interval, RESOLUTIONS.fast);

  const start = last ?? guide ?? before;
  for (let k = 0; k < levels.length; k++) {
    kernel.usualVols[k] = guide ? localVolAt(guide, levels[k]) : vol;
    if (levels === last?.levels) kernel.vols[k] = last.vols[k];
    else kernel.vols[k] = start ? localVolAt(start, levels[k]) : firstGuess(target, levels[k]);
  }
  const { bend, tilt, level } = SMOOTHNESS;
  const stiffness = guide ? GUIDE_WEIGHT : 0;
  kernel.setSmoothness(
    bend / spacing ** 3,
    (tilt + stiffness) / spacing,
    (level + stiffness) * spacing,
  );
  kernel.setRestraint(
    Math.max(RESTRAINT.limit, RESTRAINT.multiple * vol),
    RESTRAINT.weight * spacing,
  );
  const bids = setQuotes(kernel, chain, ceilings);
  kernel.fit(GAIN_PER_QUOTE * (bids + 10), last ? FIRST_DAMPING.warm : FIRST_DAMPING.cold);

  const vols = levels.map((_, k) => kernel.vols[k]);
  return { to: chain.t, levels, vols, gridDeviation: deviation, spacing };
}

/** Errs high in the wings, since a price that starts at zero gives the search no slope. */
function firstGuess({ chain, vol }: Target, level: number): number {
  return Math.hypot(vol, (0.5 * Math.log(level / chain.forward)) / Math.sqrt(chain.t));
}

/** Returns how many of the quotes have a bid. */
function setQuotes(kernel: Kernel, { bands, forward }: Chain, ceilings: Ceiling[]): number {
  const unitOf = (halfSpread: number): number =>
    Math.max(Math.min(halfSpread, MAX_UNIT_SHARE * forward), MIN_UNIT);
  kernel.clearQuotes();
  const stride = Math.ceil((2 * bands.length) / MAX_QUOTES);
  let bids = 0;
  let lowestAsk = Infinity;
  for (let i = 0; i < bands.length; i += stride) {
    const { quote, strike, low, high } = bands[i];
    const halfSpread = (high - low) / 2;
    const unit = unitOf(halfSpread);
    if (quote.bid !== undefined) {
      kernel.addQuote(strike, low, high, unit, Math.min(unit / halfSpread, 1) ** 2);
      bids++;
    } else if (high < lowestAsk) {
      kernel.addQuote(strike, low, high, unit, 0);
    }
    lowestAsk = Math.min(lowestAsk, high);
  }
  for (const { strike, high, halfSpread } of ceilings.slice(0, MAX_QUOTES / 2)) {
    kernel.addQuote(strike, 0, high, unitOf(halfSpread), 0);
  }
  return bids;
}

import type { Chain, PriceBand } from '@vixd/chains';
import type { OptionQuote } from '@vixd/market';
import { MAX_QUOTES, type Kernel } from '../kernel.ts';
import { areFewer, countMisses, sideMissed, type Misses } from './misses.ts';

/** A later expiry's quote that this one must leave within reach, as a bound on its calls. */
export interface Ceiling {
  strike: number;
  high: number;
  halfSpread: number;
}

export interface SearchProblem {
  chain: Chain;
  ceilings: Ceiling[];
  levels: readonly number[];
  /** The volatility at the money, and the one beyond which λ is extreme. */
  vol: number;
  extremeVol: number;
}

/** Where a search ended. The next one starts from it. */
export interface Solution {
  vols: number[];
  /** Quotes that had to give way to others. They stay out until they change. */
  overruled: OptionQuote[];
  misses: Misses;
}

/** A step must gain this much for each quote. Below it the surface holds still and does not flicker. */
const GAIN_PER_QUOTE = 0.002;
const FIRST_DAMPING = { cold: 10, warm: 0.3 };
/**
 * Misses are measured in half spreads, but within bounds: a locked quote must not outweigh the rest,
 * and a quote of 0.01 to 2.00 must still be met at its bid. The upper one is a share of the forward.
 */
const [MIN_UNIT, MAX_UNIT_SHARE] = [0.0025, 0.004];
/** A quote presses on the fit when the model is within this many units of its bid or ask. */
const WALL = 0.2;
/** A price under this share of its bid's time value is too small to give the search a slope. */
const STARVED = 0.25;
/**
 * λ in the wings, per unit of log moneyness over root time. The steep start puts every strike
 * within about two deviations of the forward, as a chain of penny bids hours from expiry needs.
 */
const WING_SLOPE = { usual: 0.5, steep: 2 };

/** Seeks one slab's volatilities on the interval that is open in the kernel. */
export class SlabSearch {
  readonly #kernel: Kernel;
  readonly #problem: SearchProblem;

  constructor(kernel: Kernel, problem: SearchProblem) {
    this.#kernel = kernel;
    this.#problem = problem;
  }

  /**
   * Leaves the kernel solved under the result. `last` is this slab's previous solution: the second
   * tries that it has been through are not repeated until the fit gets worse.
   */
  run(start: number[] | undefined, last?: Solution): Solution {
    const damping = last ? FIRST_DAMPING.warm : FIRST_DAMPING.cold;
    let best = this.#attempt(start ?? this.#wings([]), last?.overruled ?? [], damping);
    best = this.#withoutExtremes(best);
    if (!areFewer(last?.misses ?? { tight: 0, wide: 0 }, best.misses)) return best;

    const starved = this.#problem.chain.bands.filter((band) => this.#starves(band));
    if (starved.length > 0) best = this.#retry(best, this.#wings(starved), []);
    // A compromise between quotes that no smile can reconcile misses both. One side gives way.
    const sideOf = (band: PriceBand): number => sideMissed(band, this.#kernel.callAt(band.strike));
    const givingWay: ((band: PriceBand) => boolean)[] = [
      (band) => band.isWide && sideOf(band) !== 0,
      (band) => band.isWide && this.#presses(band),
      (band) => sideOf(band) < 0,
      (band) => sideOf(band) > 0,
    ];
    for (const givesWay of givingWay) {
      const bands = this.#inPlay(best).filter(givesWay);
      const { tight, wide } = best.misses;
      const missed = bands.filter((band) => sideOf(band) !== 0).length;
      if (bands.length > 0 && missed < tight + wide) best = this.#retry(best, best.vols, bands);
    }
    return best;
  }

  /**
   * A wide quote in the money whose bid only an extreme λ can reconcile with the forward would
   * overrule the forward in effect, by pricing a crash that no other quote shows.
   */
  #withoutExtremes(current: Solution): Solution {
    const { chain, levels, extremeVol } = this.#problem;
    for (;;) {
      const sides = levels.flatMap((level, k) =>
        current.vols[k] > extremeVol ? (level < chain.forward ? 'C' : 'P') : [],
      );
      if (sides.length === 0) return current;
      const bands = this.#inPlay(current).filter(
        (band) =>
          band.isWide &&
          sides.includes(band.quote.right) &&
          isInTheMoney(band, chain.forward) &&
          this.#presses(band),
      );
      if (bands.length === 0) return current;
      current = this.#attempt(this.#wings([]), setAside(current, bands), FIRST_DAMPING.cold);
    }
  }

  /** Fits again from `start` without some quotes, and keeps that if it misses fewer of them all. */
  #retry(current: Solution, start: number[], without: PriceBand[]): Solution {
    const trial = this.#attempt(start, setAside(current, without), FIRST_DAMPING.cold);
    if (areFewer(trial.misses, current.misses)) return trial;
    this.#kernel.vols.set(current.vols);
    this.#kernel.march();
    return current;
  }

  #inPlay({ overruled }: Solution): PriceBand[] {
    return this.#problem.chain.bands.filter((band) => !isAmong(overruled, band));
  }

  #attempt(start: number[], without: OptionQuote[], damping: number): Solution {
    const [kernel, { chain, levels }] = [this.#kernel, this.#problem];
    const overruled: OptionQuote[] = [];
    const bands = chain.bands.filter((band) => {
      const isOverruled = isAmong(without, band);
      if (isOverruled) overruled.push(band.quote);
      return !isOverruled;
    });
    kernel.vols.set(start);
    kernel.fit(GAIN_PER_QUOTE * (this.#setQuotes(bands) + 10), damping);
    const misses = countMisses(chain.bands, ({ strike }) => kernel.callAt(strike));
    return { vols: levels.map((_, k) => kernel.vols[k]), overruled, misses };
  }

  /** Errs high in the wings, since a price that starts at zero gives the search no slope. */
  #wings(starved: PriceBand[]): number[] {
    const { chain, levels, vol } = this.#problem;
    const { forward, t } = chain;
    return levels.map((level) => {
      const isSteep = starved.some(({ strike }) => strike > forward === level > forward);
      const moneyness = Math.log(level / forward) / Math.sqrt(t);
      return Math.hypot(vol, WING_SLOPE[isSteep ? 'steep' : 'usual'] * moneyness);
    });
  }

  #starves(band: PriceBand): boolean {
    const { forward } = this.#problem.chain;
    if (band.quote.bid === undefined || isInTheMoney(band, forward)) return false;
    const payoff = Math.max(forward - band.strike, 0);
    return this.#kernel.callAt(band.strike) - payoff < STARVED * (band.low - payoff);
  }

  #presses({ strike, low, high }: PriceBand): boolean {
    const margin = WALL * this.#unitOf((high - low) / 2);
    const call = this.#kernel.callAt(strike);
    const isBid = low > Math.max(this.#problem.chain.forward - strike, 0);
    return (isBid && call < low + margin) || call > high - margin;
  }

  #unitOf(halfSpread: number): number {
    return Math.max(Math.min(halfSpread, MAX_UNIT_SHARE * this.#problem.chain.forward), MIN_UNIT);
  }

  /** Returns how many of the quotes have a bid. */
  #setQuotes(bands: PriceBand[]): number {
    const kernel = this.#kernel;
    kernel.clearQuotes();
    const stride = Math.ceil((2 * bands.length) / MAX_QUOTES);
    let bids = 0;
    let lowestAsk = Infinity;
    for (let i = 0; i < bands.length; i += stride) {
      const { quote, strike, low, high, isWide } = bands[i];
      const halfSpread = (high - low) / 2;
      const unit = this.#unitOf(halfSpread);
      if (quote.bid !== undefined) {
        kernel.addQuote(strike, low, high, unit, isWide ? 0 : Math.min(unit / halfSpread, 1) ** 2);
        bids++;
      } else if (high < lowestAsk) {
        kernel.addQuote(strike, low, high, unit, 0);
      }
      lowestAsk = Math.min(lowestAsk, high);
    }
    for (const { strike, high, halfSpread } of this.#problem.ceilings.slice(0, MAX_QUOTES / 2)) {
      kernel.addQuote(strike, 0, high, this.#unitOf(halfSpread), 0);
    }
    return bids;
  }
}

function isInTheMoney({ strike, quote }: PriceBand, forward: number): boolean {
  return strike < forward === (quote.right === 'C');
}

function setAside({ overruled }: Solution, bands: PriceBand[]): OptionQuote[] {
  return [...overruled, ...bands.map(({ quote }) => quote)];
}

function isAmong(quotes: OptionQuote[], { quote }: PriceBand): boolean {
  return quotes.some(
    ({ strike, right, bid, ask }) =>
      strike === quote.strike && right === quote.right && bid === quote.bid && ask === quote.ask,
  );
}

import { OPTION_SPECS, optionSpec, VIX_OPTIONS, VXX_OPTIONS } from '@vixd/market';
import type { ValueAtRisk } from '@vixd/records';
import { VVIX_RESPONSE, type RiskConfig } from '../config.ts';
import { productBeta } from '../market/desk-terms.ts';
import type { Market } from '../market/market.ts';
import { HELD_STRIKES, type Shock, type ShockedOptions, type SmileShock } from '../market/shock.ts';
import { assumedDays, type AssumedDay } from './assumed-smiles.ts';
import { maturityBeta } from './curve-moves.ts';
import { deviationRatio } from './equity-link.ts';
import { referenceMove, type HistoricalDay } from './history.ts';
import { placeOf, smileMoveAt, type SmileMove } from './smile-moves.ts';

export type VolatilitySource = NonNullable<ValueAtRisk['volatilitySource']>;

/** A day of the sample, as far as volatility needs to know it. */
export interface SampledDay {
  /** The 30-day future's log move, as it is applied today. */
  curveMove: number;
  /** What a past day's moves are multiplied by. */
  scale: number;
  past?: HistoricalDay;
}

/** Fewer days than this say too little of volatility to stand for the rest. */
const FEWEST_DAYS = 60;
/** Takes an underlying's own made-up moves from another day than everyone else's. */
const STRIDE = 337;
/**
 * The share of a made-up day that is one product's alone, so that its options are no perfect hedge
 * for another's. SPX's smile moves apart from VIX by the same share. Assumed.
 */
export const OWN_SHARE = 0.3;
const PRODUCTS = OPTION_SPECS.filter(
  ({ complex, forward }) => complex === 'volatility' && forward === 'carry',
).map(({ symbol }) => symbol);

/** One underlying's moves on some day, as another may take them. */
interface Lent {
  symbol: string;
  /** Its move for each unit of the index's, on that day. */
  beta: number;
  smiles: SmileMove[];
  /** The part of VVIX's move that is in them. */
  surprise: number | undefined;
}

/**
 * Gives each day of a sample its move in volatility. A day with option quotes has its own, whole.
 * On any other day smiles move as the desk's view has it, and then by what the futures leave
 * unexplained: VVIX's part if that is known, and the rest from a day with quotes or a made-up one.
 * Every product follows one index, so all take the same day, each at the strikes that match.
 */
export class VolatilityDays {
  /** The days of the sample that have VVIX's move. */
  readonly vvixDays: number;
  readonly #config: RiskConfig;
  readonly #market: Market;
  readonly #size: number;
  /** VVIX's log move for each unit of the 30-day future's. */
  readonly #slope: number;
  readonly #known: readonly HistoricalDay[];
  readonly #quoted = new Map<string, HistoricalDay[]>();

  /** `known` is every day before today, `window` the sample's, and `size` the time step's. */
  constructor(
    { known, window }: Record<'known' | 'window', readonly HistoricalDay[]>,
    { config, market, size }: { config: RiskConfig; market: Market; size: number },
  ) {
    this.#config = config;
    this.#market = market;
    this.#size = size;
    let [count, products, squares] = [0, 0, 0];
    for (const { levels, futures } of window) {
      if (levels.VVIX === undefined) continue;
      const move = referenceMove(futures);
      count += 1;
      products += move * levels.VVIX;
      squares += move * move;
    }
    this.vvixDays = count;
    this.#slope = count >= FEWEST_DAYS && squares > 0 ? products / squares : VVIX_RESPONSE;
    this.#known = known;
  }

  /** The newest days with quotes that move an underlying's options: for a product, any product's. */
  quotedDays(symbol: string): readonly HistoricalDay[] {
    let days = this.#quoted.get(symbol);
    if (!days) {
      const quoted = this.#known.filter((day) => lenderOn(day, symbol));
      this.#quoted.set(symbol, (days = quoted.slice(-this.#config.valueAtRisk.historyDays)));
    }
    return days;
  }

  /** Whether most of those days have only other products' quotes. */
  isBorrowed(symbol: string): boolean {
    const days = this.quotedDays(symbol);
    return 2 * days.filter(({ smiles }) => smiles[symbol]).length < days.length;
  }

  sourceOf(symbol: string): VolatilitySource {
    if (optionSpec(symbol).complex === 'equity') return 'assumed';
    if (this.quotedDays(symbol).length >= FEWEST_DAYS) return 'option-quotes';
    return this.vvixDays >= FEWEST_DAYS ? 'vvix' : 'assumed';
  }

  shockOf(day: SampledDay, index: number): Shock['smile'] {
    return (options): SmileShock => {
      const { symbol, t, forward, beta } = options;
      const placeAt = (strike: number): number => placeOf(strike, forward, t);
      if (optionSpec(symbol).complex === 'equity') {
        const [own, ratio] = [this.#ownMove(options, index), deviationRatio(this.#market, symbol)];
        return { scaleAt: (strike) => Math.exp(own(placeAt(strike) / ratio)) };
      }
      const real = day.past && this.#quotesOn(day.past, symbol);
      const lent = real ?? this.#standIn(index, symbol);
      const moveAt = smileMoveAt(lent.smiles, 365 * t);
      const level = real ? 0 : this.#levelOf(day, index, lent) * maturityBeta(365 * t);
      const size = real ? day.scale : this.#size;
      const own = lent.symbol === symbol ? undefined : this.#ownMove(options, index);
      const scaleAt = (strike: number): number => {
        const place = placeAt(strike) / (beta || 1);
        return Math.exp(level + size * moveAt(place * lent.beta) + (own?.(place) ?? 0));
      };
      return { scaleAt, view: real && HELD_STRIKES };
    };
  }

  #quotesOn(day: HistoricalDay, wanted: string): Lent | undefined {
    const symbol = lenderOn(day, wanted);
    const smiles = symbol && day.smiles[symbol];
    if (!smiles) return undefined;
    const beta = productBeta(this.#market.products.get(symbol), day.date);
    return { symbol, beta, smiles, surprise: this.#surpriseOf(day) };
  }

  /** Another day's smiles, or made-up ones. */
  #standIn(index: number, wanted: string): Lent {
    const quoted = this.quotedDays(wanted);
    const real =
      quoted.length >= FEWEST_DAYS && this.#quotesOn(quoted[index % quoted.length], wanted);
    if (real) return real;
    const symbol = PRODUCTS.includes(wanted) ? VXX_OPTIONS.symbol : wanted;
    return { symbol, beta: 1, ...this.#madeUp(index, symbol) };
  }

  /** The move at 30 days that makes another day's smiles fit this one. All share one move of VVIX. */
  #levelOf({ curveMove, scale, past }: SampledDay, index: number, lent: Lent): number {
    const { smileDynamics, volResponse, valueAtRisk } = this.#config;
    const swapFor = (surprise: number): number =>
      lent.surprise === undefined ? 0 : surprise - this.#size * lent.surprise;
    const surprise = past && this.#surpriseOf(past);
    // With strikes held, the slide along the smile gives the money VVIX's usual response unaided.
    const slides = smileDynamics === 'sticky-strike';
    if (surprise !== undefined) {
      return ((slides ? 0 : this.#slope) - volResponse) * curveMove + swapFor(scale * surprise);
    }
    const shared = this.#standIn(index, VIX_OPTIONS.symbol).surprise ?? lent.surprise ?? 0;
    const response = (valueAtRisk.volResponse - (slides ? VVIX_RESPONSE : 0)) * curveMove;
    return response + swapFor(this.#size * shared);
  }

  #ownMove({ symbol, t }: ShockedOptions, index: number): (place: number) => number {
    const moveAt = smileMoveAt(this.#madeUp(index + 1 + STRIDE, symbol).smiles, 365 * t);
    return (place) => OWN_SHARE * this.#size * moveAt(place);
  }

  #madeUp(index: number, symbol: string): AssumedDay {
    const pool = assumedDays(this.#config.seed);
    return pool[(index + STRIDE * OPTION_SPECS.indexOf(optionSpec(symbol))) % pool.length];
  }

  #surpriseOf({ levels, futures }: HistoricalDay): number | undefined {
    return levels.VVIX === undefined
      ? undefined
      : levels.VVIX - this.#slope * referenceMove(futures);
  }
}

/** Whose quotes move an underlying's options on a day: its own, or for a product, the first quoted. */
function lenderOn({ smiles }: HistoricalDay, symbol: string): string | undefined {
  if (smiles[symbol]) return symbol;
  return PRODUCTS.includes(symbol) ? PRODUCTS.find((other) => smiles[other]) : undefined;
}

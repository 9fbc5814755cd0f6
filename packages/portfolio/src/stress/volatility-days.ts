import { FITTED_SPECS } from '@vixd/market';
import type { ValueAtRisk } from '@vixd/records';
import { VVIX_RESPONSE, type RiskConfig } from '../config.ts';
import type { Shock, SmileShock, SmileView } from '../market/shock.ts';
import { assumedDays } from './assumed-smiles.ts';
import { maturityBeta } from './curve-moves.ts';
import { referenceMove, type HistoricalDay } from './history.ts';
import { decayOf, placeOf, smileMoveAt, type SmileMove } from './smile-moves.ts';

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
const HELD_STRIKES: SmileView = { smileDynamics: 'sticky-strike', volResponse: 0 };
/** Sets two underlyings' made-up days apart, so that one's options are no perfect hedge for the other's. */
const STRIDE = 337;

/**
 * Gives each day of a sample its move in volatility. A day with option quotes has its own, whole.
 * On any other day smiles move as the desk's view has it, and then by what the futures leave
 * unexplained: VVIX's part if that is known, and the rest from a day with quotes or a made-up one.
 */
export class VolatilityDays {
  /** The days of the sample that have VVIX's move. */
  readonly vvixDays: number;
  readonly #config: RiskConfig;
  readonly #gap: number;
  /** VVIX's log move for each unit of the 30-day future's. */
  readonly #slope: number;
  readonly #quoted = new Map<string, HistoricalDay[]>();

  /** `known` is every day before today, `window` the sample's, and `gap` the days to the next close. */
  constructor(
    { known, window }: Record<'known' | 'window', readonly HistoricalDay[]>,
    { config, gap }: { config: RiskConfig; gap: number },
  ) {
    this.#config = config;
    this.#gap = gap;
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
    for (const { symbol } of FITTED_SPECS) {
      const days = known.filter(({ smiles }) => smiles[symbol]);
      this.#quoted.set(symbol, days.slice(-config.valueAtRisk.historyDays));
    }
  }

  /** The newest days on which an underlying's options were quoted. */
  quotedDays(symbol: string): readonly HistoricalDay[] {
    return this.#quoted.get(symbol) ?? [];
  }

  sourceOf(symbol: string): VolatilitySource {
    if (this.quotedDays(symbol).length >= FEWEST_DAYS) return 'option-quotes';
    return this.vvixDays >= FEWEST_DAYS ? 'vvix' : 'assumed';
  }

  shockOf(day: SampledDay, index: number): Shock['smile'] {
    return ({ symbol, t, forward }): SmileShock => {
      const days = 365 * t;
      const own = day.past?.smiles[symbol];
      const { smiles, level } = own ? { smiles: own, level: 0 } : this.#standIn(day, index, symbol);
      const moveAt = smileMoveAt(smiles, days);
      const size = own ? day.scale : 1;
      const shared = level * maturityBeta(days) + decayOf(days, this.#gap);
      return {
        scaleAt: (strike) => Math.exp(shared + size * moveAt(placeOf(strike, forward, t))),
        view: own && HELD_STRIKES,
      };
    };
  }

  /** Another day's smiles, and the move at 30 days that makes them fit this day. */
  #standIn(
    { curveMove, scale, past }: SampledDay,
    index: number,
    symbol: string,
  ): { smiles: SmileMove[]; level: number } {
    const { smileDynamics, volResponse, valueAtRisk, seed } = this.#config;
    const quoted = this.quotedDays(symbol);
    const lender = quoted.length >= FEWEST_DAYS ? quoted[index % quoted.length] : undefined;
    const pool = assumedDays(seed);
    const turn = index + STRIDE * FITTED_SPECS.findIndex((spec) => spec.symbol === symbol);
    const assumed = pool[turn % pool.length];
    const smiles = lender?.smiles[symbol] ?? assumed.smiles;
    const lent = lender ? this.#surpriseOf(lender) : assumed.surprise;
    const surprise = past && this.#surpriseOf(past);

    // With strikes held, the slide along the smile gives the money VVIX's usual response unaided.
    const slides = smileDynamics === 'sticky-strike';
    if (surprise === undefined) {
      return {
        smiles,
        level: (valueAtRisk.volResponse - (slides ? VVIX_RESPONSE : 0)) * curveMove,
      };
    }
    const response = ((slides ? 0 : this.#slope) - volResponse) * curveMove;
    return { smiles, level: response + (lent === undefined ? 0 : scale * surprise - lent) };
  }

  #surpriseOf({ levels, futures }: HistoricalDay): number | undefined {
    return levels.VVIX === undefined
      ? undefined
      : levels.VVIX - this.#slope * referenceMove(futures);
  }
}

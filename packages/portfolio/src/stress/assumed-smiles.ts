import { createRandom, type Random } from '@vixd/numerics';
import { maturityBeta } from './curve-moves.ts';
import type { SmileMove } from './smile-moves.ts';

/** A made-up day for options that have no history. */
export interface AssumedDay {
  /** The part of VVIX's log move that the futures do not explain. The smiles' moves include it. */
  surprise: number;
  smiles: SmileMove[];
}

/**
 * Daily deviations at 30 days, in the logarithm. `surprise` is what is left of VVIX's move after the
 * 30-day future's, from 2014 to 2024. The others are what VVIX leaves of the moves of VIX calls'
 * mids from November 2022 to 2024: each expiry's own level, and its tilt for a unit of `placeOf`.
 */
export const ASSUMED = { surprise: 0.031, level: 0.055, tilt: 0.02 };
/** Each day's size is lognormal with this deviation, which gives the moves their heavy tails. */
const SIZE_UNCERTAINTY = 0.5;
const MATURITIES = [15, 45, 75, 105, 135, 165, 195, 270, 365];
const PLACES = [-1, 0, 1];
/** The share of an expiry's own move in level at each of them: calls far out are steadier. */
const LEVEL_SHARES = [1, 1, 0.5];
const DAYS = 1000;

const pools = new Map<number, AssumedDay[]>();

/** Days come in opposite pairs, so that the long and the short side of a book see the same tails. */
export function assumedDays(seed: number): AssumedDay[] {
  let pool = pools.get(seed);
  if (!pool) {
    const random = createRandom(seed + 1);
    const days = Array.from({ length: DAYS / 2 }, () => drawDay(random));
    pools.set(seed, (pool = days.flatMap((day) => [day, opposite(day)])));
  }
  return pool;
}

function drawDay(random: Random): AssumedDay {
  const size = Math.exp(SIZE_UNCERTAINTY * (random.normal() - SIZE_UNCERTAINTY));
  const draw = (deviation: number): number => size * deviation * random.normal();
  const surprise = draw(ASSUMED.surprise);
  const smiles = MATURITIES.map((days) => {
    const [level, tilt] = [draw(ASSUMED.level), draw(ASSUMED.tilt)];
    const moves = PLACES.map(
      (place, i) => maturityBeta(days) * (surprise + level * LEVEL_SHARES[i] + tilt * place),
    );
    return { days, places: PLACES, moves };
  });
  return { surprise, smiles };
}

function opposite({ surprise, smiles }: AssumedDay): AssumedDay {
  const negated = smiles.map((smile) => ({ ...smile, moves: smile.moves.map((move) => -move) }));
  return { surprise: -surprise, smiles: negated };
}

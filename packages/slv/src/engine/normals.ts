import { createRandom, inverseNormalCdf } from '@vixd/numerics';

export const NORMAL_PAIRS = 16_384;
export const TILE_PATHS = 128;

let table: Float32Array | undefined;

/**
 * Equally likely quantiles of the normal distribution, shuffled, each followed by its negative.
 * At each step a tile of paths reads a run from a random place in it. So one path's draws are
 * independent, with a mean of exactly 0 and a variance of 1, and drawing costs only a load.
 */
export function normalTable(): Float32Array {
  return (table ??= buildTable());
}

function buildTable(): Float32Array {
  const quantiles = new Float64Array(NORMAL_PAIRS);
  const random = createRandom(1);
  let squares = 0;
  for (let count = 0; count < NORMAL_PAIRS; count++) {
    const quantile = inverseNormalCdf((count + 0.5) / NORMAL_PAIRS);
    const place = Math.floor(random.uniform() * (count + 1));
    quantiles[count] = quantiles[place];
    quantiles[place] = quantile;
    squares += quantile * quantile;
  }
  const scale = Math.sqrt(NORMAL_PAIRS / squares);
  const draws = new Float32Array(2 * NORMAL_PAIRS + TILE_PATHS);
  for (let pair = 0; 2 * pair < draws.length; pair++) {
    draws[2 * pair] = scale * quantiles[pair % NORMAL_PAIRS];
    draws[2 * pair + 1] = -draws[2 * pair];
  }
  return draws;
}

import { bracket, interpolate } from '@vixd/numerics';
import { LEVELS, tabulate } from '../engine/levels.ts';
import type { Target } from '../market/targets.ts';

/** What is added to a log volatility to fit one expiry: linear between levels, flat outside. */
export interface Correction {
  levels: number[];
  values: number[];
}

const MOST_KNOTS = 16;
const LEAST_NODES_APART = 2;

/** Knots spread evenly over the nodes that the target's quotes span, with the values of `start`. */
export function correctionFor({ strikes, bands }: Target, start?: Correction): Correction {
  const first = bracket(LEVELS, strikes[bands[0].index]).index;
  const last = bracket(LEVELS, strikes[bands[bands.length - 1].index]).index + 1;
  const room = 1 + Math.floor((last - first) / LEAST_NODES_APART);
  const count = Math.min(MOST_KNOTS, bands.length, room);
  const levels = Array.from({ length: count }, (_, knot) => {
    return LEVELS[first + Math.round((knot * (last - first)) / Math.max(count - 1, 1))];
  });
  const values = levels.map((level) => (start ? correctionAt(start, level) : 0));
  return { levels, values };
}

export function correctionAt({ levels, values }: Correction, level: number): number {
  return interpolate(levels, values, level);
}

export function correctionTable(correction: Correction): Float64Array {
  return tabulate((level) => correctionAt(correction, level));
}

export function changeTable(from: Correction, to: Correction): Float64Array {
  return tabulate((level) => correctionAt(to, level) - correctionAt(from, level));
}
